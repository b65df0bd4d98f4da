{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | The signed integer types, with the constructors by which GHC unboxes them.
module GHC.Int
  ( Int (I#), Int8 (I8#), Int16 (I16#), Int32 (I32#), Int64 (I64#)
  , {-# YIELDING #-}, uncheckedIShiftL64#, uncheckedIShiftRA64#
  ) where

import Data.Int
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Sized

pattern I8# :: Int# -> Int8
pattern I8# n <- (unsafeCoerce# -> !n) where I8# n = unsafeCoerce# (narrow8Int# n)

pattern I16# :: Int# -> Int16
pattern I16# n <- (unsafeCoerce# -> !n) where I16# n = unsafeCoerce# (narrow16Int# n)

pattern I32# :: Int# -> Int32
pattern I32# n <- (unsafeCoerce# -> !n) where I32# n = unsafeCoerce# (narrow32Int# n)

pattern I64# :: Int# -> Int64
pattern I64# n <- (unsafeCoerce# -> !n) where I64# n = unsafeCoerce# n
