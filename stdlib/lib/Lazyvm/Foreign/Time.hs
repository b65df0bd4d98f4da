-- | The clocks of @time.h@, with the numbers that Linux gives them. See Note [Calling C].
module Lazyvm.Foreign.Time where

import Control.Monad (unless)
import Data.Int (Int32, Int64)
import Data.IORef (writeIORef)
import Foreign.Marshal.Array (pokeArray)
import Lazyvm.Foreign.Errno
import Lazyvm.Foreign.Pointer (Ptr, isNull)

foreign import prim "sys.clock" readClock :: Int -> IO Int64

c_CLOCK_REALTIME, c_CLOCK_MONOTONIC, c_CLOCK_PROCESS_CPUTIME_ID, c_CLOCK_THREAD_CPUTIME_ID :: Int32
c_CLOCK_REALTIME = 0
c_CLOCK_MONOTONIC = 1
c_CLOCK_PROCESS_CPUTIME_ID = 2
c_CLOCK_THREAD_CPUTIME_ID = 3

c_CLOCK_MONOTONIC_RAW, c_CLOCK_REALTIME_COARSE, c_CLOCK_MONOTONIC_COARSE, c_CLOCK_BOOTTIME :: Int32
c_CLOCK_MONOTONIC_RAW = 4
c_CLOCK_REALTIME_COARSE = 5
c_CLOCK_MONOTONIC_COARSE = 6
c_CLOCK_BOOTTIME = 7

c_clock_gettime, c_clock_getres :: Int32 -> Ptr Int64 -> IO Int32
c_clock_gettime = storeTime readClock
c_clock_getres = storeTime (\_ -> return 1)

-- | Takes the function from one of the machine's three clocks to some nanoseconds.
storeTime :: (Int -> IO Int64) -> Int32 -> Ptr Int64 -> IO Int32
storeTime measure clock target = case lookup clock (zip [0 ..] [2, 1, 0, 0, 1, 2, 1, 1]) of
  Nothing -> (-1) <$ writeIORef errnoVariable 22
  Just ours -> measure ours >>= \time -> case divMod time 1000000000 of
    (seconds, rest) -> 0 <$ unless (isNull target) (pokeArray target [seconds, rest])
