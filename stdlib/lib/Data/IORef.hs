{-# LANGUAGE BangPatterns #-}
-- | Mutable references in IO.
module Data.IORef
  ( IORef, newIORef, readIORef, writeIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, mkWeakIORef
  ) where

import Lazyvm.Mutable
import System.Mem.Weak

foreign import fleet "modifyRef" modifyRef :: IORef a -> (a -> b) -> (b -> a) -> IO b

atomicModifyIORef, atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef ref f = modifyRef ref f fst >>= fmap snd . evaluate
atomicModifyIORef' ref f = atomicModifyIORef ref (\old -> case f old of outcome@(!_, _) -> outcome) >>= evaluate

atomicWriteIORef :: IORef a -> a -> IO ()
atomicWriteIORef ref x = writeIORef ref x

mkWeakIORef :: IORef a -> IO () -> IO (Weak (IORef a))
mkWeakIORef ref finalizer = ref `seq` mkWeakPtr ref (Just finalizer)
