{-# LANGUAGE DerivingStrategies, GeneralizedNewtypeDeriving #-}
-- | Integers that are never negative. Each is an Integer at run time.
module Numeric.Natural
  ( Natural
  , {-# YIELDING #-}, minusNaturalMaybe
  ) where

import Data.Bits
import Lazyvm.Base (Num (..))
import Lazyvm.Exception (ArithException (Underflow), throw)
import Lazyvm.Ix (Ix (..), indexError)
import Lazyvm.Read (Read (..))
import Lazyvm.Real (Integral (..))
import Text.ParserCombinators.ReadPrec (pfail)

newtype Natural = Natural Integer deriving newtype (Eq, Ord, Show, Real)

checked :: Integer -> Natural
checked n = if n < 0 then underflow else Natural n
{-# INLINE checked #-}

underflow :: a
underflow = throw Underflow
{-# NOINLINE underflow #-}

instance Read Natural where
  readPrec = readPrec >>= \n -> if n < 0 then pfail else pure (Natural n)

instance Num Natural where
  Natural x + Natural y = Natural (x + y)
  Natural x - Natural y = checked (x - y)
  Natural x * Natural y = Natural (x * y)
  negate (Natural x) = checked (negate x)
  abs x = x
  signum (Natural x) = Natural (signum x)
  fromInteger n = checked n

instance Enum Natural where
  succ (Natural x) = Natural (x + 1)
  pred (Natural x) = checked (x - 1)
  toEnum n = if n < 0 then errorWithoutStackTrace "toEnum: unexpected negative Int" else Natural (toInteger n)
  fromEnum (Natural x)
    | x > toInteger (maxBound :: Int) = errorWithoutStackTrace "fromEnum: out of Int range"
    | otherwise = fromEnum x
  enumFrom (Natural x) = map Natural [x ..]
  enumFromThen (Natural x) (Natural y) = map Natural (if y >= x then [x, y ..] else [x, y .. 0])
  enumFromTo (Natural x) (Natural z) = map Natural [x .. z]
  {-# INLINE enumFromTo #-}
  enumFromThenTo (Natural x) (Natural y) (Natural z) = map Natural [x, y .. z]

instance Integral Natural where
  quot (Natural x) (Natural y) = Natural (quot x y)
  rem (Natural x) (Natural y) = Natural (rem x y)
  quotRem (Natural x) (Natural y) = case quotRem x y of (q, r) -> (Natural q, Natural r)
  div x y = quot x y
  mod x y = rem x y
  divMod x y = quotRem x y
  toInteger (Natural x) = x
  isEven (Natural x) = isEven x
  commonDivisor (Natural x) (Natural y) = Natural (commonDivisor x y)
  isLarge (Natural x) = isLarge x

instance Ix Natural where
  range (low, high) = [low .. high]
  index bounds i = if inRange bounds i then unsafeIndex bounds i else indexError bounds i "Natural"
  unsafeIndex (Natural low, _) (Natural i) = fromInteger (i - low)
  inRange (low, high) i = low <= i && i <= high

instance Bits Natural where
  Natural x .&. Natural y = Natural (x .&. y)
  Natural x .|. Natural y = Natural (x .|. y)
  xor (Natural x) (Natural y) = Natural (xor x y)
  complement _ = errorWithoutStackTrace "Bits.complement: Natural complement undefined"
  shiftL (Natural x) n = Natural (shiftL x n)
  shiftR (Natural x) n = Natural (shiftR x n)
  rotate x n = shift x n
  zeroBits = Natural 0
  bit n = Natural (bit n)
  clearBit (Natural x) n = Natural (clearBit x n)
  testBit (Natural x) n = testBit x n
  bitSizeMaybe _ = Nothing
  bitSize _ = errorWithoutStackTrace "Data.Bits.bitSize(Natural)"
  popCount (Natural x) = popCount x
  isSigned _ = False

minusNaturalMaybe :: Natural -> Natural -> Maybe Natural
minusNaturalMaybe a b = if a >= b then Just (a - b) else Nothing
