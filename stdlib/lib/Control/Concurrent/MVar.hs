-- | Boxes that are full or empty, on which threads can wait.
module Control.Concurrent.MVar
  ( MVar, newEmptyMVar, newMVar, takeMVar, putMVar, readMVar, swapMVar, tryTakeMVar, tryPutMVar, tryReadMVar
  , isEmptyMVar, withMVar, withMVarMasked, modifyMVar_, modifyMVar, modifyMVarMasked_, modifyMVarMasked
  , mkWeakMVar, addMVarFinalizer
  ) where

import Lazyvm.Exception
import Lazyvm.Mutable
import System.Mem.Weak

foreign import prim "mvar.try_take" tryTake :: MVar a -> IO (Bool, a)
foreign import prim "mvar.try_read" tryRead :: MVar a -> IO (Bool, a)
foreign import prim "mvar.try_put" tryPutMVar :: MVar a -> a -> IO Bool

tryTakeMVar, tryReadMVar :: MVar a -> IO (Maybe a)
tryTakeMVar var = tryTake var >>= found
tryReadMVar var = tryRead var >>= found

found :: (Bool, a) -> IO (Maybe a)
found (True, x) = return (Just x)
found (False, _) = return Nothing

isEmptyMVar :: MVar a -> IO Bool
isEmptyMVar var = tryRead var >>= \(full, _) -> return $! not full

swapMVar :: MVar a -> a -> IO a
swapMVar var new = mask_ (takeMVar var <* putMVar var new)

withMVar, withMVarMasked :: MVar a -> (a -> IO b) -> IO b
withMVar var use = bracket (takeMVar var) (putMVar var) use
withMVarMasked var use = mask_ (withMVar var use)
{-# INLINE withMVar #-}

-- | Puts the old value back if the function fails.
modifyMVar_, modifyMVarMasked_ :: MVar a -> (a -> IO a) -> IO ()
modifyMVar_ var change = mask $ \restore -> do
  old <- takeMVar var
  new <- restore (change old) `onException` putMVar var old
  putMVar var new
modifyMVarMasked_ var change = mask_ (modifyMVar_ var change)
{-# INLINE modifyMVar_ #-}

modifyMVar, modifyMVarMasked :: MVar a -> (a -> IO (a, b)) -> IO b
modifyMVar var change = mask $ \restore -> do
  old <- takeMVar var
  (new, result) <- restore (change old >>= evaluate) `onException` putMVar var old
  result <$ putMVar var new
modifyMVarMasked var change = mask_ (modifyMVar var change)
{-# INLINE modifyMVar #-}

mkWeakMVar :: MVar a -> IO () -> IO (Weak (MVar a))
mkWeakMVar var finalizer = var `seq` mkWeakPtr var (Just finalizer)

addMVarFinalizer :: MVar a -> IO () -> IO ()
addMVarFinalizer var finalizer = var `seq` addFinalizer var finalizer
