{-# LANGUAGE BangPatterns #-}
-- | Encoders of one value into a buffer that is known to have room. Unlike a builder, an encoder may be
-- given anybody's memory, so it writes nothing beyond its own bytes.
module Lazyvm.ByteString.Encoder where

import Data.Bits
import Lazyvm.Base (ST)
import Lazyvm.Bytes
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Packed.Builder (writeDecimal)

-- | Writes exactly so many bytes at an offset.
data FixedPrim a = Fixed !Int (a -> Bytes -> Int -> ST RealWorld ())

-- | Writes at most so many bytes at an offset, and yields the offset after them.
data BoundedPrim a = Bounded !Int (a -> Bytes -> Int -> ST RealWorld Int)

-- | Each takes a number of bytes, and the function that gives a value's bits.
littleEndian, bigEndian, hexFixed :: Int -> (a -> Int) -> FixedPrim a
littleEndian width bits = Fixed width $ \x bytes at -> case width of
  1 -> write8 bytes at (bits x)
  2 -> write16 bytes at (bits x)
  4 -> write32 bytes at (bits x)
  _ -> write64 bytes at (bits x)
bigEndian width bits = littleEndian width (\x -> reverseBytes (unsafeShiftL (bits x) (64 - 8 * width)))
hexFixed width bits = Fixed (2 * width) (\x bytes at -> writeNibbles (2 * width) (bits x) bytes at)
{-# INLINE littleEndian #-}
{-# INLINE bigEndian #-}
{-# INLINE hexFixed #-}

-- | For a type that fits an Int, given the most characters that it needs.
decimal :: Integral a => Int -> BoundedPrim a
decimal most = Bounded most (\n bytes at -> writeDecimal bytes at (fromIntegral n))
{-# INLINE decimal #-}

-- | For an unsigned type of so many bytes.
hexadecimal :: Integral a => Int -> BoundedPrim a
hexadecimal width = Bounded (2 * width) $ \n bytes at ->
  let !count = 16 - unsafeShiftR (countLeadingZeros (fromIntegral n .|. 1 :: Int)) 2
  in at + count <$ writeNibbles count (fromIntegral n) bytes at
{-# INLINE hexadecimal #-}

writeNibbles :: Int -> Int -> Bytes -> Int -> ST s ()
writeNibbles !count !n !bytes !at
  | count <= 0 = return ()
  | otherwise = write8 bytes (at + count - 1) (digit (n .&. 15)) >> writeNibbles (count - 1) (unsafeShiftR n 4) bytes at
  where digit nibble = nibble + if nibble < 10 then 48 else 87
