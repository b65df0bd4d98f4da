-- | Collection on request.
module System.Mem (performGC, performMajorGC, performMinorGC) where

foreign import prim "sys.collect" performGC :: IO ()

performMajorGC, performMinorGC :: IO ()
performMajorGC = performGC
performMinorGC = performGC
