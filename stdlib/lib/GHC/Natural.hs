{-# LANGUAGE MagicHash, PatternSynonyms, ViewPatterns #-}
-- | Natural numbers by the names of GHC's older library.
module GHC.Natural
  ( Natural (NatS#, NatJ#), BigNat (..), minusNaturalMaybe, powModNatural
  , naturalFromInteger, naturalToInteger, wordToNatural, naturalToWord, naturalToWordMaybe
  , plusNatural, minusNatural, timesNatural, quotNatural, remNatural, quotRemNatural, gcdNatural, lcmNatural
  ) where

import Data.Bits (toIntegralSized)
import GHC.Num.BigNat (BigNat (..))
import GHC.Num.Natural
import Lazyvm.Unboxed (Word#)
import Numeric.Natural (minusNaturalMaybe)

pattern NatS# :: Word# -> Natural
pattern NatS# w = NS w

pattern NatJ# :: BigNat -> Natural
pattern NatJ# x <- NB (BN# -> x) where NatJ# (BN# x) = NB x

powModNatural :: Natural -> Natural -> Natural -> Natural
powModNatural = naturalPowMod

naturalFromInteger :: Integer -> Natural
naturalFromInteger = fromInteger

naturalToInteger :: Natural -> Integer
naturalToInteger = toInteger

wordToNatural :: Word -> Natural
wordToNatural = fromIntegral

naturalToWordMaybe :: Natural -> Maybe Word
naturalToWordMaybe = toIntegralSized

plusNatural, minusNatural, timesNatural, quotNatural, remNatural, gcdNatural, lcmNatural :: Natural -> Natural -> Natural
plusNatural = (+)
minusNatural = (-)
timesNatural = (*)
quotNatural = quot
remNatural = rem
gcdNatural = gcd
lcmNatural = lcm

quotRemNatural :: Natural -> Natural -> (Natural, Natural)
quotRemNatural = quotRem
