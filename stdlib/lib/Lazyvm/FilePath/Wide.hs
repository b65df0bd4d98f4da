-- | The encodings in little-endian units of 16 bits that let a surrogate stand alone, as a Windows path may.
module Lazyvm.FilePath.Wide
  ( ucs2le, mkUcs2le, ucs2le_DF, ucs2le_EF, ucs2le_decode, ucs2le_encode
  , utf16le_b, mkUTF16le_b, utf16le_b_DF, utf16le_b_EF, utf16le_b_decode, utf16le_b_encode
  ) where

import Control.Monad (zipWithM_)
import Data.Text.Internal.Encoding.Utf16 (chr2, validate2)
import Data.Word (Word16)
import GHC.IO.Buffer
import GHC.IO.Encoding.Failure
import GHC.IO.Encoding.Types

ucs2le, utf16le_b :: TextEncoding
ucs2le = mkUcs2le ErrorOnCodingFailure
utf16le_b = mkUTF16le_b ErrorOnCodingFailure

mkUcs2le, mkUTF16le_b :: CodingFailureMode -> TextEncoding
mkUcs2le mode = TextEncoding "UCS-2LE" (ucs2le_DF mode) (ucs2le_EF mode)
mkUTF16le_b mode = TextEncoding "UTF-16LE_b" (utf16le_b_DF mode) (utf16le_b_EF mode)

ucs2le_DF, utf16le_b_DF :: CodingFailureMode -> IO (TextDecoder ())
ucs2le_DF = stateless ucs2le_decode . recoverDecode
utf16le_b_DF = stateless utf16le_b_decode . recoverDecode

ucs2le_EF, utf16le_b_EF :: CodingFailureMode -> IO (TextEncoder ())
ucs2le_EF = stateless ucs2le_encode . recoverEncode
utf16le_b_EF = stateless utf16le_b_encode . recoverEncode

stateless :: CodeBuffer from to -> (Buffer from -> Buffer to -> IO (Buffer from, Buffer to)) -> IO (BufferCodec from to ())
stateless convert repair = return (BufferCodec convert repair (return ()) (return ()) return)

ucs2le_decode, utf16le_b_decode :: DecodeBuffer
ucs2le_decode = decodeUnits False
utf16le_b_decode = decodeUnits True

ucs2le_encode, utf16le_b_encode :: EncodeBuffer
ucs2le_encode = encodeUnits False
utf16le_b_encode = encodeUnits True

-- | Here and below, the flag says whether two surrogates stand for one character.
decodeUnits :: Bool -> DecodeBuffer
decodeUnits pairs input output
  | isFullBuffer output = return (OutputUnderflow, input, output)
  | bufferElems input < 2 = return (InputUnderflow, input, output)
  | otherwise = do
      high <- unitAt 0
      low <- if pairs && bufferElems input >= 4 then unitAt 2 else return 0
      if validate2 high low then put 4 (chr2 high low) else put 2 (toEnum (fromIntegral high))
  where
    byteAt i = fromIntegral <$> readWord8Buf (bufRaw input) (bufL input + i) :: IO Word16
    unitAt i = (\low high -> low + 256 * high) <$> byteAt i <*> byteAt (i + 1)
    put taken c = writeCharBuf (bufRaw output) (bufR output) c >> decodeUnits pairs (bufferRemove taken input) (bufferAdd 1 output)

encodeUnits :: Bool -> EncodeBuffer
encodeUnits pairs input output
  | isEmptyBuffer input = return (InputUnderflow, input, output)
  | otherwise = peekCharBuf (bufRaw input) (bufL input) >>= \c -> case fromEnum c of
      code | code < 0x10000 -> put [code]
           | pairs -> put [0xD7C0 + code `quot` 0x400, 0xDC00 + code `rem` 0x400]
           | otherwise -> return (InvalidSequence, input, output)
  where
    put units
      | bufferAvailable output < 2 * length units = return (OutputUnderflow, input, output)
      | otherwise = do
          zipWithM_ (writeWord8Buf (bufRaw output)) [bufR output ..] [fromIntegral byte | unit <- units, byte <- [unit, unit `quot` 256]]
          encodeUnits pairs (bufferRemove 1 input) (bufferAdd (2 * length units) output)
