{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | Weak pointers, with the constructor by which GHC unboxes them.
module GHC.Weak
  ( Weak (Weak), mkWeak, deRefWeak, finalize
  ) where

import Lazyvm.Unboxed
import Lazyvm.Weak

pattern Weak :: Weak# a -> Weak a
pattern Weak x <- (unsafeCoerce# -> !x) where Weak x = unsafeCoerce# x
