-- | What the collector counts, for all threads together.
module Lazyvm.System.Counts (Count (..), count, getAllocationCounter, setAllocationCounter) where

import Lazyvm.Base (conTag)
import Lazyvm.Mutable
import Lazyvm.Sized (Int64)

foreign import prim "sys.count" sysCount :: Int -> IO Int

-- | In the order of the machine's numbers.
data Count = Allocated | Copied | MostLive | Kept | MinorCollections | MajorCollections

count :: Num n => Count -> IO n
count which = fromIntegral <$> sysCount (conTag which)

-- | The counter falls by each byte that is allocated, from this.
origin :: IORef Int64
origin = unsafePerformIO (newIORef 0)
{-# NOINLINE origin #-}

getAllocationCounter :: IO Int64
getAllocationCounter = (-) <$> readIORef origin <*> count Allocated

setAllocationCounter :: Int64 -> IO ()
setAllocationCounter now = count Allocated >>= \bytes -> writeIORef origin $! now + bytes
