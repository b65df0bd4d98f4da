-- | Instants as seconds since 1970.
module Data.Time.Clock.POSIX
  ( posixDayLength, POSIXTime, posixSecondsToUTCTime, utcTimeToPOSIXSeconds, getPOSIXTime, getCurrentTime, systemToPOSIXTime
  ) where

import Data.Time.Clock.System (SystemTime (..))
import Lazyvm.Time.Clock

systemToPOSIXTime :: SystemTime -> POSIXTime
systemToPOSIXTime (MkSystemTime seconds nanoseconds) = fromTimespec (fromIntegral seconds) (fromIntegral nanoseconds)
