{-# LANGUAGE BangPatterns, MagicHash #-}
-- | Reads and writes the bits of an unboxed value, given its size in bytes, which is a constant at each use.
module Lazyvm.Unboxed.Bits where

import Lazyvm.Base (ST, shlInt, shrInt, unsafeCoerce)
import Lazyvm.Bytes
import Lazyvm.Foreign.Address (addressOf, pointerAt)
import Lazyvm.Foreign.Pointer
import Lazyvm.Mutable (runST, unsafeIOToST)
import Lazyvm.Unboxed

bySize :: Int -> a -> a -> a -> a -> a
bySize size one two four eight = case size of { 1 -> one; 2 -> two; 4 -> four; _ -> eight }
{-# INLINE bySize #-}

indexBits :: Int -> Bytes -> Int -> Int
indexBits size bytes at = bySize size index8 index16 index32 index64 bytes at
{-# INLINE indexBits #-}

readBits :: Int -> Bytes -> Int -> ST s Int
readBits size bytes at = bySize size read8 read16 read32 read64 bytes at
{-# INLINE readBits #-}

writeBits :: Int -> Int -> Bytes -> Int -> ST s ()
writeBits size !bits bytes at = bySize size write8 write16 write32 write64 bytes at bits
{-# INLINE writeBits #-}

peekBits :: Int -> Addr# -> Int -> IO Int
peekBits size address at = access Reading size (plusPtr (fromAddr address) at) (readBits size)
{-# INLINE peekBits #-}

pokeBits :: Int -> Int -> Addr# -> Int -> IO ()
pokeBits size !bits address at = access Writing size (plusPtr (fromAddr address) at) (writeBits size bits)
{-# INLINE pokeBits #-}

-- | Outside a literal every element is zero. That is not an error, because lexers that Alex
-- makes read their tables first and test the index afterwards.
indexBitsAt :: Int -> Addr# -> Int -> Int
indexBitsAt size address !at
  | not (isLiteral address) = runST (unsafeIOToST (peekBits size address at))
  | at >= 0 && at <= bytesLength (unsafeCoerce address) - size = indexBits size (unsafeCoerce address) at
  | otherwise = 0
{-# INLINE indexBitsAt #-}

-- Between bits, which are extended with zeros, and values

signed :: Int -> Int -> Int#
signed width bits = unsafeCoerce (shrInt (shlInt bits (64 - width)) (64 - width))
{-# INLINE signed #-}

foreign import prim "float.to_bits" fromDouble :: Double# -> Int
foreign import prim "float.from_bits" toDouble :: Int -> Double#
foreign import prim "float.to_bits32" fromFloat :: Float# -> Int
foreign import prim "float.from_bits32" toFloat :: Int -> Float#

-- | For an @Addr#@ or a @StablePtr#@.
fromPointer :: pointer -> Int
fromPointer address = addressOf (fromAddr (unsafeCoerce address))

toPointer :: Int -> pointer
toPointer bits = unsafeCoerce (pointerAt bits)
