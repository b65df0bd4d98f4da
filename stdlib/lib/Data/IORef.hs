{-# LANGUAGE BangPatterns #-}
-- | Mutable references in IO.
module Data.IORef
  ( IORef, newIORef, readIORef, writeIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, mkWeakIORef
  ) where

import Lazyvm.Mutable
import System.Mem.Weak

-- | Nothing is evaluated between the read and the write, so no other thread can come between.
atomicModifyIORef, atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef ref f = do
  old <- readIORef ref
  let outcome = f old
  writeIORef ref (fst outcome)
  fmap snd (evaluate outcome)
atomicModifyIORef' ref f = atomicModifyIORef ref (\old -> case f old of outcome@(!_, _) -> outcome) >>= evaluate

atomicWriteIORef :: IORef a -> a -> IO ()
atomicWriteIORef ref x = writeIORef ref x

mkWeakIORef :: IORef a -> IO () -> IO (Weak (IORef a))
mkWeakIORef ref finalizer = ref `seq` mkWeakPtr ref (Just finalizer)
