-- | Variables that transactions share.
module Control.Concurrent.STM.TVar
  ( TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, modifyTVar, modifyTVar', stateTVar, swapTVar
  , registerDelay, mkWeakTVar
  ) where

import Lazyvm.Transaction
import System.Mem.Weak

modifyTVar, modifyTVar' :: TVar a -> (a -> a) -> STM ()
modifyTVar var f = readTVar var >>= writeTVar var . f
modifyTVar' var f = readTVar var >>= \x -> writeTVar var $! f x

stateTVar :: TVar s -> (s -> (a, s)) -> STM a
stateTVar var step = readTVar var >>= \old -> let (result, new) = step old in result <$ writeTVar var new

swapTVar :: TVar a -> a -> STM a
swapTVar var new = readTVar var <* writeTVar var new

mkWeakTVar :: TVar a -> IO () -> IO (Weak (TVar a))
mkWeakTVar var finaliser = var `seq` mkWeakPtr var (Just finaliser)
