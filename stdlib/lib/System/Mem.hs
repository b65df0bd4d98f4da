-- | Collection on request.
module System.Mem
  (performGC, performMajorGC, performMinorGC, {-# YIELDING #-}, getAllocationCounter, setAllocationCounter) where

import Lazyvm.System.Counts

foreign import prim "sys.collect" performGC :: IO ()

performMajorGC, performMinorGC :: IO ()
performMajorGC = performGC
performMinorGC = performGC
