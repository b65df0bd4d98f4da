{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | Stable names, with the constructor by which GHC unboxes them.
module GHC.StableName
  ( StableName (StableName), makeStableName, hashStableName, eqStableName
  ) where

import Lazyvm.Unboxed
import System.Mem.StableName

pattern StableName :: StableName# a -> StableName a
pattern StableName x <- (unsafeCoerce# -> !x) where StableName x = unsafeCoerce# x
