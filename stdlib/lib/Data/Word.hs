-- | Unsigned integers of fixed width.
module Data.Word
  ( Word, Word8, Word16, Word32, Word64
  , byteSwap16, byteSwap32, byteSwap64, bitReverse8, bitReverse16, bitReverse32, bitReverse64
  ) where

import Data.Bits
import Lazyvm.Base (Num (..))
import Lazyvm.Real (Integral (..))
import Lazyvm.Sized

-- | Exchanges each group of bits that the mask selects with the group above it.
swapGroups :: Int -> Word -> Word -> Word
swapGroups size mask x = unsafeShiftL (x .&. mask) size .|. unsafeShiftR x size .&. mask
{-# INLINE swapGroups #-}

reverseBytes, reverseBits :: Word -> Word
reverseBytes x = rotate (swapGroups 16 0x0000FFFF0000FFFF (swapGroups 8 0x00FF00FF00FF00FF x)) 32
reverseBits x =
  reverseBytes (swapGroups 4 0x0F0F0F0F0F0F0F0F (swapGroups 2 0x3333333333333333 (swapGroups 1 0x5555555555555555 x)))

-- | Reverses a whole word, and brings down the part that came from the narrower type.
reversedBy :: (FiniteBits a, Integral a) => (Word -> Word) -> a -> a
reversedBy reverseWord x = fromWord (unsafeShiftR (reverseWord (toNum x)) (64 - finiteBitSize x))
{-# INLINE reversedBy #-}

byteSwap16 :: Word16 -> Word16
byteSwap16 x = reversedBy reverseBytes x

byteSwap32 :: Word32 -> Word32
byteSwap32 x = reversedBy reverseBytes x

byteSwap64 :: Word64 -> Word64
byteSwap64 x = reversedBy reverseBytes x

bitReverse8 :: Word8 -> Word8
bitReverse8 x = reversedBy reverseBits x

bitReverse16 :: Word16 -> Word16
bitReverse16 x = reversedBy reverseBits x

bitReverse32 :: Word32 -> Word32
bitReverse32 x = reversedBy reverseBits x

bitReverse64 :: Word64 -> Word64
bitReverse64 x = reversedBy reverseBits x
