-- | Values that differ from all others made in this run.
module Data.Unique (Unique, newUnique, hashUnique) where

import Data.IORef
import Lazyvm.Mutable (unsafePerformIO)

newtype Unique = Unique Int deriving (Eq, Ord)

latest :: IORef Int
latest = unsafePerformIO (newIORef 0)
{-# NOINLINE latest #-}

newUnique :: IO Unique
newUnique = atomicModifyIORef' latest (\n -> (n + 1, Unique (n + 1)))

hashUnique :: Unique -> Int
hashUnique (Unique n) = n
