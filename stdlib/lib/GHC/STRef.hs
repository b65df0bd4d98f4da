{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | References in ST, with the constructor by which GHC unboxes them.
module GHC.STRef (STRef (STRef), newSTRef, readSTRef, writeSTRef) where

import Lazyvm.Mutable
import Lazyvm.Unboxed

pattern STRef :: MutVar# s a -> STRef s a
pattern STRef cell <- (unsafeCoerce# -> !cell) where STRef cell = unsafeCoerce# cell
