{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | The unsigned integer types, with the constructors by which GHC unboxes them.
module GHC.Word
  ( Word (W#), Word8 (W8#), Word16 (W16#), Word32 (W32#), Word64 (W64#)
  , byteSwap16, byteSwap32, byteSwap64, bitReverse8, bitReverse16, bitReverse32, bitReverse64
  , {-# YIELDING #-}, uncheckedShiftL64#, uncheckedShiftRL64#
  ) where

import Data.Word
import Lazyvm.Unboxed
import Lazyvm.Unboxed.Sized

pattern W8# :: Word# -> Word8
pattern W8# n <- (unsafeCoerce# -> !n) where W8# n = unsafeCoerce# (narrow8Word# n)

pattern W16# :: Word# -> Word16
pattern W16# n <- (unsafeCoerce# -> !n) where W16# n = unsafeCoerce# (narrow16Word# n)

pattern W32# :: Word# -> Word32
pattern W32# n <- (unsafeCoerce# -> !n) where W32# n = unsafeCoerce# (narrow32Word# n)

pattern W64# :: Word# -> Word64
pattern W64# n <- (unsafeCoerce# -> !n) where W64# n = unsafeCoerce# n
