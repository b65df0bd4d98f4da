-- | Pauses, in seconds, microseconds and nanoseconds. Only the calling thread waits.
module System.Posix.Unistd (sleep, usleep, nanosleep) where

import Control.Concurrent (threadDelay)

-- | Yields the seconds that are left, which is always 0.
sleep :: Int -> IO Int
sleep seconds = 0 <$ nanosleep (1000000000 * toInteger seconds)

usleep :: Int -> IO ()
usleep = threadDelay

nanosleep :: Integer -> IO ()
nanosleep nanoseconds = threadDelay (fromInteger (min (toInteger (maxBound :: Int)) ((nanoseconds + 999) `div` 1000)))
