{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, UnboxedSums, UnboxedTuples, ViewPatterns #-}
-- | Natural numbers by the names and constructors that GHC gives them. Matching @NB@ copies the number's words.
module GHC.Num.Natural
  ( Natural (NS, NB)
  , naturalZero, naturalOne, naturalIsZero, naturalIsOne, naturalNegate, naturalSignum, naturalSqr, naturalAdd
  , naturalMul, naturalQuot, naturalRem, naturalGcd, naturalLcm, naturalAnd, naturalOr, naturalXor, naturalSubThrow
  , naturalSubUnsafe, naturalQuotRem, naturalQuotRem#, naturalCompare, naturalEq, naturalNe, naturalLt, naturalLe
  , naturalGt, naturalGe, naturalShiftL, naturalShiftR, naturalShiftL#, naturalShiftR#, naturalTestBit, naturalBit
  , naturalFromWord, naturalFromWord#, naturalToWord, naturalLog2, naturalToWord#, naturalLog2#, naturalLogBase
  , naturalLogBase#, naturalLogBaseWord, naturalSizeInBase#, naturalFromBigNat#, naturalToBigNat#, naturalToWordClamp
  , naturalPopCount, naturalSub, naturalPowMod
  ) where

import Data.Bits
import Data.Maybe (fromJust)
import GHC.Num.BigNat (BigNat#)
import Lazyvm.Magnitude
import Lazyvm.Unboxed
import Numeric.Natural (Natural)

pattern NS :: Word# -> Natural
pattern NS w <- (toIntegralSized -> Just (W# w)) where NS w = naturalFromWord# w

pattern NB :: BigNat# -> Natural
pattern NB x <- (large -> Just x) where NB x = naturalFromBigNat# x

large :: Natural -> Maybe BigNat#
large x = if x > fromIntegral (maxBound :: Word) then Just $! naturalToBigNat# x else Nothing

naturalZero, naturalOne :: Natural
naturalZero = 0
naturalOne = 1

naturalIsZero, naturalIsOne :: Natural -> Bool
naturalIsZero = (== 0)
naturalIsOne = (== 1)

naturalNegate, naturalSignum, naturalSqr :: Natural -> Natural
naturalNegate = negate
naturalSignum = signum
naturalSqr = (^ (2 :: Int))

naturalAdd, naturalMul, naturalQuot, naturalRem, naturalGcd, naturalLcm, naturalAnd, naturalOr, naturalXor,
  naturalSubThrow, naturalSubUnsafe :: Natural -> Natural -> Natural
naturalAdd = (+)
naturalMul = (*)
naturalQuot = quot
naturalRem = rem
naturalGcd = gcd
naturalLcm = lcm
naturalAnd = (.&.)
naturalOr = (.|.)
naturalXor = xor
naturalSubThrow = (-)
naturalSubUnsafe = (-)

naturalQuotRem :: Natural -> Natural -> (Natural, Natural)
naturalQuotRem = quotRem

naturalQuotRem# :: Natural -> Natural -> (# Natural, Natural #)
naturalQuotRem# x y = case quotRem x y of (!q, !r) -> (# q, r #)

naturalCompare :: Natural -> Natural -> Ordering
naturalCompare = compare

naturalEq, naturalNe, naturalLt, naturalLe, naturalGt, naturalGe :: Natural -> Natural -> Bool
naturalEq = (==)
naturalNe = (/=)
naturalLt = (<)
naturalLe = (<=)
naturalGt = (>)
naturalGe = (>=)

naturalShiftL, naturalShiftR :: Natural -> Word -> Natural
naturalShiftL x n = shiftL x (fromIntegral n)
naturalShiftR x n = shiftR x (fromIntegral n)

naturalShiftL#, naturalShiftR# :: Natural -> Word# -> Natural
naturalShiftL# x n = naturalShiftL x (W# n)
naturalShiftR# x n = naturalShiftR x (W# n)

naturalTestBit :: Natural -> Word -> Bool
naturalTestBit x n = testBit x (fromIntegral n)

naturalBit, naturalFromWord :: Word -> Natural
naturalBit n = bit (fromIntegral n)
naturalFromWord = fromIntegral

naturalFromWord# :: Word# -> Natural
naturalFromWord# w = fromIntegral (W# w)

naturalToWord, naturalLog2 :: Natural -> Word
naturalToWord = fromIntegral
naturalLog2 x = fromIntegral (floorLog2 (toInteger x))

naturalToWord#, naturalLog2# :: Natural -> Word#
naturalToWord# x = case naturalToWord x of W# w -> w
naturalLog2# x = case naturalLog2 x of W# w -> w

naturalLogBase :: Natural -> Natural -> Word
naturalLogBase base x = fromIntegral (floorLog (toInteger base) (toInteger x))

naturalLogBase# :: Natural -> Natural -> Word#
naturalLogBase# base x = case naturalLogBase base x of W# w -> w

naturalLogBaseWord :: Word -> Natural -> Word
naturalLogBaseWord base x = naturalLogBase (fromIntegral base) x

naturalSizeInBase# :: Word# -> Natural -> Word#
naturalSizeInBase# base x = case digitCount (toInteger (W# base)) (toInteger x) of I# count -> int2Word# count

naturalFromBigNat# :: BigNat# -> Natural
naturalFromBigNat# x = fromInteger (fromLimbs (unsafeCoerce# x))

naturalToBigNat# :: Natural -> BigNat#
naturalToBigNat# x = unsafeCoerce# (toLimbs (toInteger x))

naturalToWordClamp, naturalPopCount :: Natural -> Word
naturalToWordClamp x = maybe maxBound id (toIntegralSized x)
naturalPopCount x = fromIntegral (popCount x)

naturalSub :: Natural -> Natural -> (# (# #) | Natural #)
naturalSub x y = if x < y then (# (# #) | #) else (# | x - y #)

naturalPowMod :: Natural -> Natural -> Natural -> Natural
naturalPowMod base power modulus = fromInteger (fromJust (powerModulo (toInteger base) (toInteger power) (toInteger modulus)))
