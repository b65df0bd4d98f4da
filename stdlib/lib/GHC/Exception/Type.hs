-- | The root of the exceptions, with those of arithmetic.
module GHC.Exception.Type
  ( Exception (..), SomeException (..), ArithException (..)
  , divZeroException, overflowException, underflowException, ratioZeroDenomException
  ) where

import Lazyvm.Exception

divZeroException, overflowException, underflowException, ratioZeroDenomException :: SomeException
divZeroException = toException DivideByZero
overflowException = toException Overflow
underflowException = toException Underflow
ratioZeroDenomException = toException RatioZeroDenominator
