{-# LANGUAGE MagicHash, UnboxedTuples #-}
-- | Integers by the names of GHC's older library.
module GHC.Integer (Integer, module GHC.Integer) where

import Data.Bits
import qualified GHC.Num.Integer as New
import Lazyvm.Unboxed

smallInteger, bitInteger :: Int# -> Integer
smallInteger n = toInteger (I# n)
bitInteger n = bit (I# n)

wordToInteger :: Word# -> Integer
wordToInteger = New.integerFromWord#

integerToWord :: Integer -> Word#
integerToWord = New.integerToWord#

integerToInt, hashInteger, popCountInteger :: Integer -> Int#
integerToInt = New.integerToInt#
hashInteger = New.integerToInt#
popCountInteger = New.integerPopCount#

negateInteger, absInteger, signumInteger, complementInteger :: Integer -> Integer
negateInteger = negate
absInteger = abs
signumInteger = signum
complementInteger = complement

plusInteger, minusInteger, timesInteger, quotInteger, remInteger, divInteger, modInteger, andInteger, orInteger, xorInteger
  :: Integer -> Integer -> Integer
plusInteger = (+)
minusInteger = (-)
timesInteger = (*)
quotInteger = quot
remInteger = rem
divInteger = div
modInteger = mod
andInteger = (.&.)
orInteger = (.|.)
xorInteger = xor

quotRemInteger, divModInteger :: Integer -> Integer -> (# Integer, Integer #)
quotRemInteger = New.integerQuotRem#
divModInteger = New.integerDivMod#

compareInteger :: Integer -> Integer -> Ordering
compareInteger = compare

eqInteger, neqInteger, ltInteger, leInteger, gtInteger, geInteger :: Integer -> Integer -> Bool
eqInteger = (==)
neqInteger = (/=)
ltInteger = (<)
leInteger = (<=)
gtInteger = (>)
geInteger = (>=)

shiftLInteger, shiftRInteger :: Integer -> Int# -> Integer
shiftLInteger x n = shiftL x (I# n)
shiftRInteger x n = shiftR x (I# n)

testBitInteger :: Integer -> Int# -> Bool
testBitInteger x n = testBit x (I# n)
