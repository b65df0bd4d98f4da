-- | A clock that never goes back.
module GHC.Clock (getMonotonicTime, getMonotonicTimeNSec) where

import Lazyvm.Sized (Word64)

foreign import prim "sys.clock" readClock :: Int -> IO Word64

getMonotonicTimeNSec :: IO Word64
getMonotonicTimeNSec = readClock 1

-- | In seconds.
getMonotonicTime :: IO Double
getMonotonicTime = fmap (\nanoseconds -> fromIntegral nanoseconds / 1e9) getMonotonicTimeNSec
