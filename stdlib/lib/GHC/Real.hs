-- | Integral and fractional numbers, with the constructor of ratios.
module GHC.Real
  ( Real (toRational), Integral (quot, rem, div, mod, quotRem, divMod, toInteger), Fractional ((/), recip, fromRational)
  , RealFrac (..), Ratio (..), Rational, (%), reduce, numerator, denominator, infinity, notANumber, ratioPrec, ratioPrec1
  , fromIntegral, realToFrac, even, odd, gcd, lcm, (^), (^^), showSigned
  , numericEnumFrom, numericEnumFromThen, numericEnumFromTo, numericEnumFromThenTo
  , integralEnumFrom, integralEnumFromThen, integralEnumFromTo, integralEnumFromThenTo
  , divZeroError, overflowError, underflowError, ratioZeroDenominatorError
  ) where

import Lazyvm.Exception (ArithException (..), throw)
import Lazyvm.Real

infinity, notANumber :: Rational
infinity = 1 :% 0
notANumber = 0 :% 0

ratioPrec, ratioPrec1 :: Int
ratioPrec = 7
ratioPrec1 = 8

underflowError, ratioZeroDenominatorError :: a
underflowError = throw Underflow
ratioZeroDenominatorError = throw RatioZeroDenominator

integralEnumFrom :: (Integral a, Bounded a) => a -> [a]
integralEnumFrom x = integralEnumFromTo x maxBound

integralEnumFromThen :: (Integral a, Bounded a) => a -> a -> [a]
integralEnumFromThen x y = integralEnumFromThenTo x y (if y >= x then maxBound else minBound)

integralEnumFromTo :: Integral a => a -> a -> [a]
integralEnumFromTo x z = map fromInteger [toInteger x .. toInteger z]

integralEnumFromThenTo :: Integral a => a -> a -> a -> [a]
integralEnumFromThenTo x y z = map fromInteger [toInteger x, toInteger y .. toInteger z]
