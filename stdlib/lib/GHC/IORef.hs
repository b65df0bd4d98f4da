-- | References in IO, as references in ST.
module GHC.IORef
  ( IORef (..), newIORef, readIORef, writeIORef, atomicSwapIORef, atomicModifyIORef'
  , {-# YIELDING #-}, atomicModifyIORef'_, atomicModifyIORefLazy_
  ) where

import Data.IORef (atomicModifyIORef, atomicModifyIORef')
import Lazyvm.Mutable

-- | Both yield the old contents and the new.
atomicModifyIORef'_, atomicModifyIORefLazy_ :: IORef a -> (a -> a) -> IO (a, a)
atomicModifyIORef'_ ref f = atomicModifyIORefLazy_ ref f >>= \both@(_, new) -> both <$ evaluate new
atomicModifyIORefLazy_ ref f = atomicModifyIORef ref (\old -> let new = f old in (new, (old, new)))
