-- | The functions of System.OsString, which are those for POSIX.
module System.OsString.Internal where

import Control.Monad.Catch (MonadThrow)
import Data.ByteString (ByteString)
import Lazyvm.FilePath.Quote
import System.IO (TextEncoding)
import System.OsPath.Encoding (EncodingException)
import System.OsString.Internal.Types
import qualified System.OsString.Posix as Posix

encodeUtf :: MonadThrow m => String -> m OsString
encodeUtf = fmap OsString . Posix.encodeUtf

decodeUtf :: MonadThrow m => OsString -> m String
decodeUtf = Posix.decodeUtf . getOsString

-- | Both take the encoding for POSIX, and then that for Windows.
encodeWith :: TextEncoding -> TextEncoding -> String -> Either EncodingException OsString
encodeWith encoding _ = fmap OsString . Posix.encodeWith encoding

decodeWith :: TextEncoding -> TextEncoding -> OsString -> Either EncodingException String
decodeWith encoding _ = Posix.decodeWith encoding . getOsString

encodeFS :: String -> IO OsString
encodeFS = fmap OsString . Posix.encodeFS

decodeFS :: OsString -> IO String
decodeFS = Posix.decodeFS . getOsString

fromBytes :: MonadThrow m => ByteString -> m OsString
fromBytes = fmap OsString . Posix.fromBytes

osstr :: QuasiQuoter
osstr = quoter encodeUtf (const True)

pack :: [OsChar] -> OsString
pack = OsString . Posix.pack . map getOsChar

unpack :: OsString -> [OsChar]
unpack = map OsChar . Posix.unpack . getOsString

unsafeFromChar :: Char -> OsChar
unsafeFromChar = OsChar . Posix.unsafeFromChar

toChar :: OsChar -> Char
toChar = Posix.toChar . getOsChar
