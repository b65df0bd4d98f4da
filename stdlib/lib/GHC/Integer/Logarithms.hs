{-# LANGUAGE MagicHash #-}
-- | Logarithms of whole numbers, rounded down.
module GHC.Integer.Logarithms (integerLogBase#, integerLog2#, wordLog2#) where

import Lazyvm.Magnitude
import Lazyvm.Unboxed

integerLogBase# :: Integer -> Integer -> Int#
integerLogBase# base x = case floorLog base x of I# n -> n

integerLog2# :: Integer -> Int#
integerLog2# x = case floorLog2 x of I# n -> n

wordLog2# :: Word# -> Int#
wordLog2# w = 63# -# word2Int# (clz# w)
