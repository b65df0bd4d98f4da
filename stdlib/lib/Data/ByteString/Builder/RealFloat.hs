-- | Floating-point numbers as decimal digits.
module Data.ByteString.Builder.RealFloat
  ( floatDec, doubleDec, formatFloat, formatDouble, FloatFormat, standard, standardDefaultPrecision, scientific, generic
  ) where

import Data.String (fromString)
import Lazyvm.ByteString.Builder (Builder)
import Numeric (showEFloat, showFFloat)

data FloatFormat = Standard (Maybe Int) | Scientific | Generic

-- | With so many digits after the point.
standard :: Int -> FloatFormat
standard digits = Standard (Just digits)

standardDefaultPrecision, scientific, generic :: FloatFormat
standardDefaultPrecision = Standard Nothing
scientific = Scientific
generic = Generic

formatted :: (RealFloat a, Show a) => FloatFormat -> a -> Builder
formatted format x = fromString (case format of
  Standard digits -> showFFloat (if x == 0 then Nothing else digits) x ""
  Scientific -> showEFloat Nothing x ""
  Generic -> show x)
{-# INLINE formatted #-}

formatFloat :: FloatFormat -> Float -> Builder
formatFloat format x = formatted format x

formatDouble :: FloatFormat -> Double -> Builder
formatDouble format x = formatted format x

floatDec :: Float -> Builder
floatDec x = formatted Generic x

doubleDec :: Double -> Builder
doubleDec x = formatted Generic x
