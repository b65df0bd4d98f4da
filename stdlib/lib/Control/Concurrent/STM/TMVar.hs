-- | Transactional variables that are full or empty.
module Control.Concurrent.STM.TMVar
  ( TMVar, newTMVar, newEmptyTMVar, newTMVarIO, newEmptyTMVarIO, takeTMVar, putTMVar, readTMVar, swapTMVar
  , tryTakeTMVar, tryPutTMVar, tryReadTMVar, isEmptyTMVar, mkWeakTMVar
  , {-# YIELDING #-}, writeTMVar
  ) where

import Control.Concurrent.STM.TVar
import Control.Monad.STM
import System.Mem.Weak

newtype TMVar a = TMVar (TVar (Maybe a)) deriving Eq

newTMVar :: a -> STM (TMVar a)
newTMVar x = TMVar <$> newTVar (Just x)

newTMVarIO :: a -> IO (TMVar a)
newTMVarIO x = TMVar <$> newTVarIO (Just x)

newEmptyTMVar :: STM (TMVar a)
newEmptyTMVar = TMVar <$> newTVar Nothing

newEmptyTMVarIO :: IO (TMVar a)
newEmptyTMVarIO = TMVar <$> newTVarIO Nothing

tryReadTMVar, tryTakeTMVar :: TMVar a -> STM (Maybe a)
tryReadTMVar (TMVar var) = readTVar var
tryTakeTMVar (TMVar var) = readTVar var >>= traverse (<$ writeTVar var Nothing)

readTMVar, takeTMVar :: TMVar a -> STM a
readTMVar box = tryReadTMVar box >>= maybe retry return
takeTMVar box = tryTakeTMVar box >>= maybe retry return

tryPutTMVar :: TMVar a -> a -> STM Bool
tryPutTMVar (TMVar var) x = readTVar var >>= maybe (True <$ writeTVar var (Just x)) (\_ -> return False)

putTMVar :: TMVar a -> a -> STM ()
putTMVar box x = tryPutTMVar box x >>= check

swapTMVar :: TMVar a -> a -> STM a
swapTMVar box new = takeTMVar box <* putTMVar box new

isEmptyTMVar :: TMVar a -> STM Bool
isEmptyTMVar box = null <$> tryReadTMVar box

mkWeakTMVar :: TMVar a -> IO () -> IO (Weak (TMVar a))
mkWeakTMVar box finaliser = box `seq` mkWeakPtr box (Just finaliser)

writeTMVar :: TMVar a -> a -> STM ()
writeTMVar (TMVar var) x = writeTVar var (Just x)
