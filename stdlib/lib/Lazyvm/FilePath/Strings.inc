-- The strings of one system. STRING and CHAR are the types and their constructors, and UNICODE is its encoding.

import Control.Monad.Catch (MonadThrow (..))
import Data.ByteString (ByteString)
import Data.Coerce (coerce)
import Lazyvm.FilePath.Encoding
import Lazyvm.FilePath.Quote
import System.IO (TextEncoding)
import System.OsString.Internal.Types

encodeUtf :: MonadThrow m => String -> m STRING
encodeUtf = either throwM return . encodeWith UNICODE

decodeUtf :: MonadThrow m => STRING -> m String
decodeUtf = either throwM return . decodeWith UNICODE

encodeWith :: TextEncoding -> String -> Either EncodingException STRING
encodeWith encoding = fmap STRING . encodeIn encoding

decodeWith :: TextEncoding -> STRING -> Either EncodingException String
decodeWith encoding (STRING bytes) = decodeIn encoding bytes

-- | Both treat the string as the functions on files do.
encodeFS :: String -> IO STRING
encodeFS = fmap STRING . ENCODE_NAME

decodeFS :: STRING -> IO String
decodeFS (STRING bytes) = DECODE_NAME bytes

fromBytes :: MonadThrow m => ByteString -> m STRING
fromBytes = fmap STRING . FROM_BYTES . Units.toShort

pstr :: QuasiQuoter
pstr = quoter encodeUtf (const True)

pack :: [CHAR] -> STRING
pack = STRING . Units.pack . coerce

unpack :: STRING -> [CHAR]
unpack (STRING bytes) = map CHAR (Units.unpack bytes)

unsafeFromChar :: Char -> CHAR
unsafeFromChar = CHAR . fromIntegral . fromEnum

toChar :: CHAR -> Char
toChar (CHAR unit) = toEnum (fromIntegral unit)
