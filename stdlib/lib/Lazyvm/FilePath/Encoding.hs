-- | Converts between strings and the bytes of packed paths.
module Lazyvm.FilePath.Encoding where

import Control.DeepSeq (NFData (..))
import Control.Exception (Exception, IOException, displayException, evaluate, try)
import Data.Bifunctor (first)
import qualified Data.ByteString as Bytes
import Data.ByteString.Short (ShortByteString, fromShort, packCStringLen, toShort, useAsCStringLen)
import Data.Word (Word8)
import qualified GHC.Foreign as Foreign
import Lazyvm.FilePath.Wide
import Numeric (showHex)
import System.IO (TextEncoding)
import System.IO.Unsafe (unsafePerformIO)

data EncodingException = EncodingError String (Maybe Word8)
  deriving Eq

instance Show EncodingException where
  show = showEncodingException

instance Exception EncodingException

instance NFData EncodingException where
  rnf (EncodingError cause culprit) = rnf (cause, culprit)

showEncodingException :: EncodingException -> String
showEncodingException (EncodingError cause culprit) =
  "Cannot decode " ++ maybe "input" (\byte -> "byte '\\x" ++ showHex byte "'") culprit ++ ": " ++ cause

attempt :: IO a -> Either EncodingException a
attempt action = first failure (unsafePerformIO (try (action >>= evaluate)))
  where failure cause = EncodingError (displayException (cause :: IOException)) Nothing

encodeIn :: TextEncoding -> String -> Either EncodingException ShortByteString
encodeIn encoding text = attempt (Foreign.withCStringLen encoding text packCStringLen)

decodeIn :: TextEncoding -> ShortByteString -> Either EncodingException String
decodeIn encoding bytes = attempt (useAsCStringLen bytes (Foreign.peekCStringLen encoding))

checkUcs2 :: ShortByteString -> Either EncodingException ShortByteString
checkUcs2 bytes = bytes <$ decodeIn ucs2le bytes

encodeWithBasePosix, encodeWithBaseWindows :: String -> IO ShortByteString
encodeWithBasePosix text = toShort <$> Bytes.fromFilePath text
encodeWithBaseWindows text = Foreign.withCStringLen utf16le_b text packCStringLen

decodeWithBasePosix, decodeWithBaseWindows :: ShortByteString -> IO String
decodeWithBasePosix bytes = Bytes.toFilePath (fromShort bytes)
decodeWithBaseWindows bytes = useAsCStringLen bytes (Foreign.peekCStringLen utf16le_b)
