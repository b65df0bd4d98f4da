-- | The processor time that the program has used, in picoseconds.
module System.CPUTime (getCPUTime, cpuTimePrecision) where

foreign import prim "sys.clock" readClock :: Int -> IO Integer

getCPUTime :: IO Integer
getCPUTime = fmap (* cpuTimePrecision) (readClock 0)

cpuTimePrecision :: Integer
cpuTimePrecision = 1000
