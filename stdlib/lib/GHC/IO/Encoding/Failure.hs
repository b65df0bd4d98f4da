-- | What becomes of bytes or a character that an encoding lacks.
module GHC.IO.Encoding.Failure (CodingFailureMode (..), codingFailureModeSuffix, isSurrogate, recoverDecode, recoverEncode) where

import Data.Char (chr, ord)
import Data.Word (Word8)
import GHC.IO.Buffer
import Lazyvm.IO.Types

data CodingFailureMode = ErrorOnCodingFailure | IgnoreCodingFailure | TransliterateCodingFailure | RoundtripFailure
  deriving Show

codingFailureModeSuffix :: CodingFailureMode -> String
codingFailureModeSuffix ErrorOnCodingFailure = ""
codingFailureModeSuffix IgnoreCodingFailure = "//IGNORE"
codingFailureModeSuffix TransliterateCodingFailure = "//TRANSLIT"
codingFailureModeSuffix RoundtripFailure = "//ROUNDTRIP"

isSurrogate :: Char -> Bool
isSurrogate c = c >= '\xD800' && c <= '\xDFFF'

invalid :: String -> String -> IO a
invalid caller cause = ioError (IOError Nothing InvalidArgument caller cause Nothing Nothing)

-- | Both deal with the first element of the input.
recoverDecode :: CodingFailureMode -> Buffer Word8 -> Buffer Char -> IO (Buffer Word8, Buffer Char)
recoverDecode mode input output = readWord8Buf (bufRaw input) (bufL input) >>= \byte -> case mode of
  ErrorOnCodingFailure -> invalid "recoverDecode" ("cannot decode byte sequence starting from " ++ show byte)
  IgnoreCodingFailure -> return (bufferRemove 1 input, output)
  TransliterateCodingFailure -> put '\xFFFD'
  RoundtripFailure -> put (chr (fromIntegral byte + if byte < 0x80 then 0 else 0xDC00))
  where put c = (bufferRemove 1 input, bufferAdd 1 output) <$ writeCharBuf (bufRaw output) (bufR output) c

recoverEncode :: CodingFailureMode -> Buffer Char -> Buffer Word8 -> IO (Buffer Char, Buffer Word8)
recoverEncode mode input output = peekCharBuf (bufRaw input) (bufL input) >>= \c -> case mode of
  IgnoreCodingFailure -> return (bufferRemove 1 input, output)
  TransliterateCodingFailure
    | c == '?' -> return (bufferRemove 1 input, output)
    | otherwise -> (input, output) <$ writeCharBuf (bufRaw input) (bufL input) '?'
  RoundtripFailure | c >= '\xDC80' && c <= '\xDCFF' ->
    (bufferRemove 1 input, bufferAdd 1 output) <$ writeWord8Buf (bufRaw output) (bufR output) (fromIntegral (ord c))
  _ -> invalid "recoverEncode" ("cannot encode character " ++ show c)
