-- | The time in whole seconds since 1970.
module System.Posix.Time (epochTime) where

import Lazyvm.Time.Clock (getPOSIXTime)
import System.Posix.Types (EpochTime)

epochTime :: IO EpochTime
epochTime = fromInteger . floor <$> getPOSIXTime
