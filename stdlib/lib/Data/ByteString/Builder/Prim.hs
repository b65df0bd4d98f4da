{-# LANGUAGE BangPatterns, MagicHash #-}
-- | Encoders whose size has a bound, so that several of them share one test for room in the buffer.
module Data.ByteString.Builder.Prim
  ( FixedPrim, BoundedPrim, (>$<), (>*<), emptyF, emptyB, eitherB, condB, liftFixedToBounded
  , module Data.ByteString.Builder.Prim
  ) where

import Data.Bits
import Data.ByteString.Builder.Prim.Internal
import qualified Data.ByteString.Lazy as Lazy
import Data.Int
import Data.List (unfoldr)
import Data.Word
import Lazyvm.Base (ord)
import Lazyvm.ByteString.Builder (Builder (..), each)
import Lazyvm.ByteString.Encoder
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Bytes
import Lazyvm.Packed (Slice (..))
import Lazyvm.Packed.Builder (bounded, writeDecimal)
import Lazyvm.Packed.Utf8 (putWide, widthOf)
import Lazyvm.Packed.Word8 (elementAt)
import Lazyvm.Unboxed (Addr#)
import Lazyvm.Unboxed.Address (unpackCString#)

-- Builders

primBounded :: BoundedPrim a -> a -> Builder
primBounded (Bounded most write) x = Builder (bounded most (write x))
{-# INLINE primBounded #-}

primFixed :: FixedPrim a -> a -> Builder
primFixed encoder x = primBounded (toB encoder) x
{-# INLINE primFixed #-}

primMapListBounded :: BoundedPrim a -> [a] -> Builder
primMapListBounded encoder xs = each (primBounded encoder) xs
{-# INLINE primMapListBounded #-}

primMapListFixed :: FixedPrim a -> [a] -> Builder
primMapListFixed encoder xs = primMapListBounded (toB encoder) xs
{-# INLINE primMapListFixed #-}

primUnfoldrBounded :: BoundedPrim b -> (a -> Maybe (b, a)) -> a -> Builder
primUnfoldrBounded encoder next seed = primMapListBounded encoder (unfoldr next seed)
{-# INLINE primUnfoldrBounded #-}

primUnfoldrFixed :: FixedPrim b -> (a -> Maybe (b, a)) -> a -> Builder
primUnfoldrFixed encoder next seed = primUnfoldrBounded (toB encoder) next seed
{-# INLINE primUnfoldrFixed #-}

-- | Makes room for 256 bytes' encodings at a time.
primMapByteStringBounded :: BoundedPrim Word8 -> ByteString -> Builder
primMapByteStringBounded (Bounded most write) (ByteString (Slice source from to)) = each block [from, from + 256 .. to - 1]
  where
    block start = let !end = min to (start + 256) in Builder (bounded (most * (end - start)) (go start end))
    go !i !end !bytes !at = if i >= end then return at else (write $! elementAt source i) bytes at >>= go (i + 1) end bytes
{-# INLINE primMapByteStringBounded #-}

primMapByteStringFixed :: FixedPrim Word8 -> ByteString -> Builder
primMapByteStringFixed encoder text = primMapByteStringBounded (toB encoder) text
{-# INLINE primMapByteStringFixed #-}

primMapLazyByteStringBounded :: BoundedPrim Word8 -> Lazy.ByteString -> Builder
primMapLazyByteStringBounded encoder text = each (primMapByteStringBounded encoder) (Lazy.toChunks text)
{-# INLINE primMapLazyByteStringBounded #-}

primMapLazyByteStringFixed :: FixedPrim Word8 -> Lazy.ByteString -> Builder
primMapLazyByteStringFixed encoder text = primMapLazyByteStringBounded (toB encoder) text
{-# INLINE primMapLazyByteStringFixed #-}

-- | The bytes up to a zero. In UTF-8, two bytes stand for a zero that is part of the string.
cstring, cstringUtf8 :: Addr# -> Builder
cstring address = primMapListFixed char8 (unpackCString# address)
cstringUtf8 address = primMapListFixed char8 (withZeros (unpackCString# address))
  where
    withZeros ('\xC0' : '\x80' : rest) = '\0' : withZeros rest
    withZeros (c : rest) = c : withZeros rest
    withZeros [] = []

-- Characters

char7, char8 :: FixedPrim Char
char7 = littleEndian 1 (\c -> ord c .&. 0x7F)
char8 = littleEndian 1 ord

charUtf8 :: BoundedPrim Char
charUtf8 = Bounded 4 (\c bytes at -> if c < '\x80' then at + 1 <$ write8 bytes at (ord c) else at + widthOf c <$ putWide bytes at c)

-- Numbers. The host is little-endian.

intHost :: FixedPrim Int
intHost = littleEndian 8 id

intDec :: BoundedPrim Int
intDec = decimal 20

wordHost :: FixedPrim Word
wordHost = littleEndian 8 fromIntegral

wordDec, wordHex :: BoundedPrim Word
wordDec = Bounded 20 $ \n bytes at -> case quotRem n 10 of
  (high, low) -> (if high == 0 then return at else writeDecimal bytes at (fromIntegral high)) >>= \end ->
    end + 1 <$ write8 bytes end (ord '0' + fromIntegral low)
wordHex = hexadecimal 8

int8, int8HexFixed :: FixedPrim Int8
int8 = littleEndian 1 fromIntegral
int8HexFixed = hexFixed 1 fromIntegral

int8Dec :: BoundedPrim Int8
int8Dec = decimal 4

int16LE, int16BE, int16Host, int16HexFixed :: FixedPrim Int16
int16LE = littleEndian 2 fromIntegral
int16BE = bigEndian 2 fromIntegral
int16Host = int16LE
int16HexFixed = hexFixed 2 fromIntegral

int16Dec :: BoundedPrim Int16
int16Dec = decimal 6

int32LE, int32BE, int32Host, int32HexFixed :: FixedPrim Int32
int32LE = littleEndian 4 fromIntegral
int32BE = bigEndian 4 fromIntegral
int32Host = int32LE
int32HexFixed = hexFixed 4 fromIntegral

int32Dec :: BoundedPrim Int32
int32Dec = decimal 11

int64LE, int64BE, int64Host, int64HexFixed :: FixedPrim Int64
int64LE = littleEndian 8 fromIntegral
int64BE = bigEndian 8 fromIntegral
int64Host = int64LE
int64HexFixed = hexFixed 8 fromIntegral

int64Dec :: BoundedPrim Int64
int64Dec = decimal 20

word8, word8HexFixed :: FixedPrim Word8
word8 = littleEndian 1 fromIntegral
word8HexFixed = hexFixed 1 fromIntegral

word8Dec, word8Hex :: BoundedPrim Word8
word8Dec = decimal 3
word8Hex = hexadecimal 1

word16LE, word16BE, word16Host, word16HexFixed :: FixedPrim Word16
word16LE = littleEndian 2 fromIntegral
word16BE = bigEndian 2 fromIntegral
word16Host = word16LE
word16HexFixed = hexFixed 2 fromIntegral

word16Dec, word16Hex :: BoundedPrim Word16
word16Dec = decimal 5
word16Hex = hexadecimal 2

word32LE, word32BE, word32Host, word32HexFixed :: FixedPrim Word32
word32LE = littleEndian 4 fromIntegral
word32BE = bigEndian 4 fromIntegral
word32Host = word32LE
word32HexFixed = hexFixed 4 fromIntegral

word32Dec, word32Hex :: BoundedPrim Word32
word32Dec = decimal 10
word32Hex = hexadecimal 4

word64LE, word64BE, word64Host, word64HexFixed :: FixedPrim Word64
word64LE = littleEndian 8 fromIntegral
word64BE = bigEndian 8 fromIntegral
word64Host = word64LE
word64HexFixed = hexFixed 8 fromIntegral

word64Dec, word64Hex :: BoundedPrim Word64
word64Dec = fromIntegral >$< wordDec
word64Hex = hexadecimal 8

floatLE, floatBE, floatHost, floatHexFixed :: FixedPrim Float
floatLE = littleEndian 4 floatBits
floatBE = bigEndian 4 floatBits
floatHost = floatLE
floatHexFixed = hexFixed 4 floatBits

doubleLE, doubleBE, doubleHost, doubleHexFixed :: FixedPrim Double
doubleLE = littleEndian 8 doubleBits
doubleBE = bigEndian 8 doubleBits
doubleHost = doubleLE
doubleHexFixed = hexFixed 8 doubleBits
