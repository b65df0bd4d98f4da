-- | Byte strings that are put together from pieces in linear time.
module Data.ByteString.Builder
  ( Builder, toLazyByteString, floatDec, doubleDec, module Data.ByteString.Builder
  , {-# YIELDING #-}, shortByteString, writeFile, module Data.ByteString.Builder.RealFloat
  ) where

import Data.Bits
import Data.ByteString.Builder.RealFloat
import qualified Data.ByteString.Lazy as Lazy
import Data.ByteString.Short (ShortByteString, fromShort)
import Data.Int
import Data.Word
import Lazyvm.ByteString.Builder
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Bytes (doubleBits, floatBits)
import qualified Lazyvm.Packed.Builder as Writes
import Prelude hiding (writeFile)
import System.IO (Handle)

hPutBuilder :: Handle -> Builder -> IO ()
hPutBuilder h builder = Lazy.hPut h (toLazyByteString builder)

writeFile :: FilePath -> Builder -> IO ()
writeFile path builder = Lazy.writeFile path (toLazyByteString builder)

shortByteString :: ShortByteString -> Builder
shortByteString short = byteString (fromShort short)

byteString, byteStringHex :: ByteString -> Builder
byteString (ByteString slice) = Builder (Writes.slice slice)
byteStringHex (ByteString slice) = Builder (Writes.hexBytes slice)
{-# INLINE byteStringHex #-}

lazyByteString, lazyByteStringHex :: Lazy.ByteString -> Builder
lazyByteString text = each byteString (Lazy.toChunks text)
lazyByteStringHex text = each byteStringHex (Lazy.toChunks text)

-- Characters

char7, char8, charUtf8 :: Char -> Builder
char7 c = char8 (toEnum (fromEnum c .&. 0x7F))
char8 c = Builder (Writes.char8 c)
charUtf8 c = Builder (Writes.charUtf8 c)
{-# INLINE char7 #-}
{-# INLINE char8 #-}
{-# INLINE charUtf8 #-}

string7, string8, stringUtf8 :: String -> Builder
string7 text = each char7 text
string8 text = each char8 text
stringUtf8 text = each charUtf8 text

-- Numbers

intDec :: Int -> Builder
intDec n = Builder (Writes.decimal n)
{-# INLINE intDec #-}

integerDec :: Integer -> Builder
integerDec n = Builder (Writes.integerDecimal n)

wordDec, wordHex :: Word -> Builder
wordDec n = if fromIntegral n >= (0 :: Int) then intDec (fromIntegral n) else integerDec (toInteger n)
wordHex n = Builder (Writes.hexadecimal (fromIntegral n))

int8, int8Dec, int8HexFixed :: Int8 -> Builder
int8 n = littleEndian 1 (fromIntegral n)
int8Dec n = intDec (fromIntegral n)
int8HexFixed n = hexFixed 1 (fromIntegral n)

word8, word8Dec, word8Hex, word8HexFixed :: Word8 -> Builder
word8 n = littleEndian 1 (fromIntegral n)
word8Dec n = intDec (fromIntegral n)
word8Hex n = wordHex (fromIntegral n)
word8HexFixed n = hexFixed 1 (fromIntegral n)
{-# INLINE word8 #-}

int16LE, int16BE, int16Dec, int16HexFixed :: Int16 -> Builder
int16LE n = littleEndian 2 (fromIntegral n)
int16BE n = bigEndian 2 (fromIntegral n)
int16Dec n = intDec (fromIntegral n)
int16HexFixed n = hexFixed 2 (fromIntegral n)

int32LE, int32BE, int32Dec, int32HexFixed :: Int32 -> Builder
int32LE n = littleEndian 4 (fromIntegral n)
int32BE n = bigEndian 4 (fromIntegral n)
int32Dec n = intDec (fromIntegral n)
int32HexFixed n = hexFixed 4 (fromIntegral n)

int64LE, int64BE, int64Dec, int64HexFixed :: Int64 -> Builder
int64LE n = littleEndian 8 (fromIntegral n)
int64BE n = bigEndian 8 (fromIntegral n)
int64Dec n = intDec (fromIntegral n)
int64HexFixed n = hexFixed 8 (fromIntegral n)

word16LE, word16BE, word16Dec, word16Hex, word16HexFixed :: Word16 -> Builder
word16LE n = littleEndian 2 (fromIntegral n)
word16BE n = bigEndian 2 (fromIntegral n)
word16Dec n = intDec (fromIntegral n)
word16Hex n = wordHex (fromIntegral n)
word16HexFixed n = hexFixed 2 (fromIntegral n)

word32LE, word32BE, word32Dec, word32Hex, word32HexFixed :: Word32 -> Builder
word32LE n = littleEndian 4 (fromIntegral n)
word32BE n = bigEndian 4 (fromIntegral n)
word32Dec n = intDec (fromIntegral n)
word32Hex n = wordHex (fromIntegral n)
word32HexFixed n = hexFixed 4 (fromIntegral n)

word64LE, word64BE, word64Dec, word64Hex, word64HexFixed :: Word64 -> Builder
word64LE n = littleEndian 8 (fromIntegral n)
word64BE n = bigEndian 8 (fromIntegral n)
word64Dec n = wordDec (fromIntegral n)
word64Hex n = wordHex (fromIntegral n)
word64HexFixed n = hexFixed 8 (fromIntegral n)

floatLE, floatBE, floatHexFixed :: Float -> Builder
floatLE x = littleEndian 4 (floatBits x)
floatBE x = bigEndian 4 (floatBits x)
floatHexFixed x = hexFixed 4 (floatBits x)

doubleLE, doubleBE, doubleHexFixed :: Double -> Builder
doubleLE x = littleEndian 8 (doubleBits x)
doubleBE x = bigEndian 8 (doubleBits x)
doubleHexFixed x = hexFixed 8 (doubleBits x)
