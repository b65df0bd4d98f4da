{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | MVars, with the constructor by which GHC unboxes them.
module GHC.MVar
  ( MVar (MVar), newMVar, newEmptyMVar, takeMVar, readMVar, putMVar
  , tryTakeMVar, tryPutMVar, tryReadMVar, isEmptyMVar, addMVarFinalizer
  ) where

import Control.Concurrent.MVar
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Unboxed

pattern MVar :: MVar# RealWorld a -> MVar a
pattern MVar x <- (unsafeCoerce# -> !x) where MVar x = unsafeCoerce# x
