{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, UnboxedSums, UnboxedTuples, ViewPatterns #-}
-- | Integers by the names and constructors that GHC gives them. Matching @IP@ or @IN@ copies the number's words.
module GHC.Num.Integer
  ( Integer (IS, IP, IN)
  , integerZero, integerOne, integerIsZero, integerIsOne, integerIsNegative, integerNegate, integerSignum, integerSqr
  , integerAbs, integerComplement, integerAdd, integerMul, integerQuot, integerRem, integerGcd, integerLcm, integerAnd
  , integerOr, integerXor, integerSub, integerDiv, integerMod, integerQuotRem, integerDivMod, integerQuotRem#
  , integerDivMod#, integerCompare, integerEq, integerNe, integerLt, integerLe, integerGt, integerGe, integerShiftL
  , integerShiftR, integerShiftL#, integerShiftR#, integerTestBit, integerBit, integerFromWord, integerFromWord#
  , integerToWord, integerLog2, integerToWord#, integerLog2#, integerLogBase, integerLogBase#, integerLogBaseWord
  , integerSizeInBase#, integerFromBigNat#, integerFromInt, integerFromInt#, integerToInt, integerToInt#
  , integerPopCount#, integerToBigNatSign#, integerToBigNatClamp#, integerFromBigNatNeg#, integerFromNatural
  , integerToNatural, integerToNaturalClamp, integerToNaturalThrow, integerEncodeDouble, integerGcde, integerGcde#
  , integerPowMod#, integerRecipMod#, integerToAddr, integerFromAddr
  ) where

import Data.Bits
import GHC.Num.BigNat (BigNat#)
import Lazyvm.Foreign.Pointer (fromAddr)
import Lazyvm.Magnitude
import Lazyvm.Unboxed
import Numeric.Natural (Natural)

pattern IS :: Int# -> Integer
pattern IS n <- ((\x -> if fitsInt x then Just (fromInteger x) else Nothing) -> Just (I# n)) where IS n = toInteger (I# n)

pattern IP, IN :: BigNat# -> Integer
pattern IP x <- (large (> 0) -> Just x) where IP x = integerFromBigNat# x
pattern IN x <- (large (< 0) -> Just x) where IN x = integerFromBigNatNeg# x

large :: (Integer -> Bool) -> Integer -> Maybe BigNat#
large hasSign x = if hasSign x && not (fitsInt x) then Just $! unsafeCoerce# (toLimbs x) else Nothing

integerZero, integerOne :: Integer
integerZero = 0
integerOne = 1

integerIsZero, integerIsOne, integerIsNegative :: Integer -> Bool
integerIsZero = (== 0)
integerIsOne = (== 1)
integerIsNegative = (< 0)

integerNegate, integerSignum, integerSqr, integerAbs, integerComplement :: Integer -> Integer
integerNegate = negate
integerSignum = signum
integerSqr = (^ (2 :: Int))
integerAbs = abs
integerComplement = complement

integerAdd, integerMul, integerQuot, integerRem, integerGcd, integerLcm, integerAnd, integerOr, integerXor, integerSub,
  integerDiv, integerMod :: Integer -> Integer -> Integer
integerAdd = (+)
integerMul = (*)
integerQuot = quot
integerRem = rem
integerGcd = gcd
integerLcm = lcm
integerAnd = (.&.)
integerOr = (.|.)
integerXor = xor
integerSub = (-)
integerDiv = div
integerMod = mod

integerQuotRem, integerDivMod :: Integer -> Integer -> (Integer, Integer)
integerQuotRem = quotRem
integerDivMod = divMod

integerQuotRem#, integerDivMod# :: Integer -> Integer -> (# Integer, Integer #)
integerQuotRem# x y = case quotRem x y of (!q, !r) -> (# q, r #)
integerDivMod# x y = case divMod x y of (!q, !r) -> (# q, r #)

integerCompare :: Integer -> Integer -> Ordering
integerCompare = compare

integerEq, integerNe, integerLt, integerLe, integerGt, integerGe :: Integer -> Integer -> Bool
integerEq = (==)
integerNe = (/=)
integerLt = (<)
integerLe = (<=)
integerGt = (>)
integerGe = (>=)

integerShiftL, integerShiftR :: Integer -> Word -> Integer
integerShiftL x n = shiftL x (fromIntegral n)
integerShiftR x n = shiftR x (fromIntegral n)

integerShiftL#, integerShiftR# :: Integer -> Word# -> Integer
integerShiftL# x n = integerShiftL x (W# n)
integerShiftR# x n = integerShiftR x (W# n)

integerTestBit :: Integer -> Word -> Bool
integerTestBit x n = testBit x (fromIntegral n)

integerBit, integerFromWord :: Word -> Integer
integerBit n = bit (fromIntegral n)
integerFromWord = fromIntegral

integerFromWord# :: Word# -> Integer
integerFromWord# w = fromIntegral (W# w)

integerToWord, integerLog2 :: Integer -> Word
integerToWord = fromIntegral
integerLog2 x = fromIntegral (floorLog2 x)

integerToWord#, integerLog2# :: Integer -> Word#
integerToWord# x = case integerToWord x of W# w -> w
integerLog2# x = case integerLog2 x of W# w -> w

integerLogBase :: Integer -> Integer -> Word
integerLogBase base x = fromIntegral (floorLog base x)

integerLogBase# :: Integer -> Integer -> Word#
integerLogBase# base x = case integerLogBase base x of W# w -> w

integerLogBaseWord :: Word -> Integer -> Word
integerLogBaseWord base x = integerLogBase (fromIntegral base) x

integerSizeInBase# :: Word# -> Integer -> Word#
integerSizeInBase# base x = case digitCount (toInteger (W# base)) x of I# count -> int2Word# count

integerFromBigNat# :: BigNat# -> Integer
integerFromBigNat# x = fromLimbs (unsafeCoerce# x)

integerFromInt :: Int -> Integer
integerFromInt = toInteger

integerFromInt# :: Int# -> Integer
integerFromInt# n = IS n

integerToInt :: Integer -> Int
integerToInt = fromInteger

integerToInt#, integerPopCount# :: Integer -> Int#
integerToInt# x = case fromInteger x of I# n -> n
integerPopCount# x = case popCount x of I# n -> n

-- | The number is 1 for a negative integer.
integerToBigNatSign# :: Integer -> (# Int#, BigNat# #)
integerToBigNatSign# x = (# getTag (x < 0), unsafeCoerce# (toLimbs x) #)

integerToBigNatClamp# :: Integer -> BigNat#
integerToBigNatClamp# x = unsafeCoerce# (toLimbs (max 0 x))

integerFromBigNatNeg# :: BigNat# -> Integer
integerFromBigNatNeg# x = negate (integerFromBigNat# x)

integerFromNatural :: Natural -> Integer
integerFromNatural = toInteger

integerToNatural, integerToNaturalClamp, integerToNaturalThrow :: Integer -> Natural
integerToNatural x = fromInteger (abs x)
integerToNaturalClamp x = fromInteger (max 0 x)
integerToNaturalThrow = fromInteger

integerEncodeDouble :: Integer -> Int -> Double
integerEncodeDouble = encodeFloat

integerGcde :: Integer -> Integer -> (Integer, Integer, Integer)
integerGcde = extendedGcd

integerGcde# :: Integer -> Integer -> (# Integer, Integer, Integer #)
integerGcde# a b = case extendedGcd a b of (g, x, y) -> (# g, x, y #)

integerPowMod# :: Integer -> Integer -> Natural -> (# Natural | () #)
integerPowMod# base power modulus = ifFound (powerModulo base power (toInteger modulus))

integerRecipMod# :: Integer -> Natural -> (# Natural | () #)
integerRecipMod# x modulus = ifFound (inverseModulo x (toInteger modulus))

ifFound :: Maybe Integer -> (# Natural | () #)
ifFound (Just x) = (# fromInteger x | #)
ifFound Nothing = (# | () #)

-- | In these two, the last operand is 1 if the highest byte comes first.
integerToAddr :: Integer -> Addr# -> Int# -> IO Word
integerToAddr x address order = fromIntegral <$> exportMagnitude (isTrue# order) x (fromAddr address)

integerFromAddr :: Word# -> Addr# -> Int# -> IO Integer
integerFromAddr count address order = importMagnitude (isTrue# order) (fromAddr address) (I# (word2Int# count))
