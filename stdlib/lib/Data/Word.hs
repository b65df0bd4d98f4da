-- | Unsigned integers of fixed width.
module Data.Word
  ( Word, Word8, Word16, Word32, Word64
  , byteSwap16, byteSwap32, byteSwap64, bitReverse8, bitReverse16, bitReverse32, bitReverse64
  ) where

import Data.Bits
import Lazyvm.Base (Num (..))
import Lazyvm.Bytes (eachByte, reverseBytes, swapGroups)
import Lazyvm.Real (Integral (..))
import Lazyvm.Sized

reverseBits :: Int -> Int
reverseBits x =
  reverseBytes (swapGroups 4 0x0F0F0F0F0F0F0F0F (swapGroups 2 (eachByte 0x33) (swapGroups 1 (eachByte 0x55) x)))

-- | Reverses a whole word, and brings down the part that came from the narrower type.
reversedBy :: (FiniteBits a, Integral a) => (Int -> Int) -> a -> a
reversedBy reverseWord x = fromWord (unsafeShiftR (fromInt (reverseWord (toNum x))) (64 - finiteBitSize x))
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
