{-# LANGUAGE MagicHash, UnboxedSums, UnboxedTuples #-}
-- | Natural numbers as arrays of words, the lowest first. The arithmetic goes by way of Integer.
module GHC.Num.BigNat
  ( BigNat (..), BigNat#, bigNatZero, bigNatZero#, bigNatOne, bigNatOne#, bigNatSize, bigNatSize#, bigNatIndex, bigNatIndex#
  , bigNatIsZero, bigNatIsOne, bigNatFromWord, bigNatFromWord#, bigNatFromWordList, bigNatToWord, bigNatToWord#, bigNatToWordList
  , bigNatCompare, bigNatEq, bigNatNe, bigNatLt, bigNatLe, bigNatGt, bigNatGe
  , bigNatAdd, bigNatSubUnsafe, bigNatMul, bigNatSqr, bigNatQuot, bigNatRem, bigNatQuotRem#, bigNatQuotRemWord#, bigNatGcd
  , bigNatAnd, bigNatOr, bigNatXor, bigNatShiftL, bigNatShiftR, bigNatTestBit, bigNatPopCount, bigNatLog2, bigNatLog2#
  ) where

import Data.Bits
import Lazyvm.Magnitude
import Lazyvm.Unboxed
import Lazyvm.Unboxed.ByteArray (sizeofByteArray#)
import Lazyvm.Unboxed.Element (indexWordArray#)

type BigNat# = ByteArray#

data BigNat = BN# { unBigNat :: BigNat# }

instance Eq BigNat where
  BN# x == BN# y = bigNatEq x y

instance Ord BigNat where
  compare (BN# x) (BN# y) = bigNatCompare x y

value :: BigNat# -> Integer
value x = fromLimbs (unsafeCoerce# x)

limbs :: Integer -> BigNat#
limbs n = unsafeCoerce# (toLimbs n)

bigNatZero, bigNatOne :: BigNat
bigNatZero = BN# (limbs 0)
bigNatOne = BN# (limbs 1)

bigNatZero#, bigNatOne# :: (# #) -> BigNat#
bigNatZero# _ = unBigNat bigNatZero
bigNatOne# _ = unBigNat bigNatOne

bigNatSize# :: BigNat# -> Int#
bigNatSize# x = quotInt# (sizeofByteArray# x) 8#

bigNatIndex# :: BigNat# -> Int# -> Word#
bigNatIndex# x i = indexWordArray# x i

bigNatIndex :: BigNat# -> Int# -> Word
bigNatIndex x i = W# (bigNatIndex# x i)

bigNatIsZero, bigNatIsOne :: BigNat# -> Bool
bigNatIsZero x = bigNatSize x == 0
bigNatIsOne x = bigNatSize x == 1 && bigNatToWord x == 1

bigNatFromWord :: Word -> BigNat#
bigNatFromWord w = limbs (toInteger w)

bigNatFromWord# :: Word# -> BigNat#
bigNatFromWord# w = bigNatFromWord (W# w)

-- | In these two lists, the highest word comes first.
bigNatFromWordList :: [Word] -> BigNat#
bigNatFromWordList ws = limbs (foldl (\n w -> shiftL n 64 + toInteger w) 0 ws)

bigNatToWordList :: BigNat# -> [Word]
bigNatToWordList x = reverse [bigNatIndex x i | I# i <- [0 .. I# (bigNatSize# x) - 1]]

bigNatSize, bigNatToWord, bigNatPopCount, bigNatLog2 :: BigNat# -> Word
bigNatSize x = W# (int2Word# (bigNatSize# x))
bigNatToWord x = if bigNatIsZero x then 0 else bigNatIndex x 0#
bigNatPopCount x = fromIntegral (sum (map popCount (bigNatToWordList x)))
bigNatLog2 x = fromIntegral (floorLog2 (value x))

bigNatToWord#, bigNatLog2# :: BigNat# -> Word#
bigNatToWord# x = case bigNatToWord x of W# w -> w
bigNatLog2# x = case bigNatLog2 x of W# w -> w

bigNatCompare :: BigNat# -> BigNat# -> Ordering
bigNatCompare x y = compare (bigNatSize x) (bigNatSize y) <> compare (bigNatToWordList x) (bigNatToWordList y)

bigNatEq, bigNatNe, bigNatLt, bigNatLe, bigNatGt, bigNatGe :: BigNat# -> BigNat# -> Bool
bigNatEq x y = bigNatCompare x y == EQ
bigNatNe x y = bigNatCompare x y /= EQ
bigNatLt x y = bigNatCompare x y == LT
bigNatLe x y = bigNatCompare x y /= GT
bigNatGt x y = bigNatCompare x y == GT
bigNatGe x y = bigNatCompare x y /= LT

through :: (Integer -> Integer -> Integer) -> BigNat# -> BigNat# -> BigNat#
through f x y = limbs (f (value x) (value y))

bigNatAdd, bigNatSubUnsafe, bigNatMul, bigNatQuot, bigNatRem, bigNatGcd, bigNatAnd, bigNatOr, bigNatXor
  :: BigNat# -> BigNat# -> BigNat#
bigNatAdd = through (+)
bigNatSubUnsafe = through (-)
bigNatMul = through (*)
bigNatQuot = through quot
bigNatRem = through rem
bigNatGcd = through gcd
bigNatAnd = through (.&.)
bigNatOr = through (.|.)
bigNatXor = through xor

bigNatSqr :: BigNat# -> BigNat#
bigNatSqr x = bigNatMul x x

bigNatQuotRem# :: BigNat# -> BigNat# -> (# BigNat#, BigNat# #)
bigNatQuotRem# x y = case quotRem (value x) (value y) of (q, r) -> (# limbs q, limbs r #)

bigNatQuotRemWord# :: BigNat# -> Word# -> (# BigNat#, Word# #)
bigNatQuotRemWord# x w = case bigNatQuotRem# x (bigNatFromWord# w) of (# q, r #) -> (# q, bigNatToWord# r #)

bigNatShiftL, bigNatShiftR :: BigNat# -> Word -> BigNat#
bigNatShiftL x n = limbs (shiftL (value x) (fromIntegral n))
bigNatShiftR x n = limbs (shiftR (value x) (fromIntegral n))

bigNatTestBit :: BigNat# -> Word -> Bool
bigNatTestBit x n = testBit (value x) (fromIntegral n)
