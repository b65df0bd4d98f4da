{-# LANGUAGE MagicHash, PatternSynonyms, UnboxedTuples, ViewPatterns #-}
-- | The constructors of integers in GHC's older library, and its number theory.
module GHC.Integer.GMP.Internals
  ( Integer (S#, Jp#, Jn#), BigNat (..), module GHC.Integer
  , gcdInteger, lcmInteger, sqrInteger, gcdExtInteger, powModInteger, recipModInteger, sizeInBaseInteger
  , bigNatToInteger, sizeofBigNat#, indexBigNat#, exportIntegerToAddr, importIntegerFromAddr
  ) where

import Data.Maybe (fromMaybe)
import GHC.Integer
import GHC.Num.BigNat
import GHC.Num.Integer (integerFromAddr, integerSizeInBase#, integerToAddr, pattern IN, pattern IP, pattern IS)
import Lazyvm.Magnitude
import Lazyvm.Real (divZeroError)
import Lazyvm.Unboxed

pattern S# :: Int# -> Integer
pattern S# n = IS n

pattern Jp#, Jn# :: BigNat -> Integer
pattern Jp# x <- IP (BN# -> x) where Jp# (BN# x) = IP x
pattern Jn# x <- IN (BN# -> x) where Jn# (BN# x) = IN x

gcdInteger, lcmInteger :: Integer -> Integer -> Integer
gcdInteger = gcd
lcmInteger = lcm

sqrInteger :: Integer -> Integer
sqrInteger x = x * x

gcdExtInteger :: Integer -> Integer -> (# Integer, Integer #)
gcdExtInteger a b = case extendedGcd a b of (g, x, _) -> (# g, x #)

powModInteger :: Integer -> Integer -> Integer -> Integer
powModInteger base power modulus = fromMaybe divZeroError (powerModulo base power (abs modulus))

-- | 0 if there is no inverse.
recipModInteger :: Integer -> Integer -> Integer
recipModInteger x modulus = fromMaybe 0 (inverseModulo x (abs modulus))

sizeInBaseInteger :: Integer -> Int# -> Word#
sizeInBaseInteger x base = integerSizeInBase# (int2Word# base) x

bigNatToInteger :: BigNat -> Integer
bigNatToInteger = Jp#

sizeofBigNat# :: BigNat -> Int#
sizeofBigNat# (BN# x) = bigNatSize# x

indexBigNat# :: BigNat -> Int# -> Word#
indexBigNat# (BN# x) i = bigNatIndex# x i

exportIntegerToAddr :: Integer -> Addr# -> Int# -> IO Word
exportIntegerToAddr = integerToAddr

importIntegerFromAddr :: Addr# -> Word# -> Int# -> IO Integer
importIntegerFromAddr address count order = integerFromAddr count address order
