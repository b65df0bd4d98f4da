{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | Stable pointers, with the constructor by which GHC unboxes them.
module GHC.Stable
  ( StablePtr (StablePtr), newStablePtr, deRefStablePtr, freeStablePtr, castStablePtrToPtr, castPtrToStablePtr
  ) where

import Foreign.StablePtr
import Lazyvm.Unboxed

pattern StablePtr :: StablePtr# a -> StablePtr a
pattern StablePtr p <- (unsafeCoerce# -> !p) where StablePtr p = unsafeCoerce# p
