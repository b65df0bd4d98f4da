{-# LANGUAGE DeriveDataTypeable #-}
-- | Instants as the system gives them. In a leap second, the nanoseconds pass a whole second.
module Data.Time.Clock.System
  ( systemEpochDay, SystemTime (..), truncateSystemTimeLeapSecond, getSystemTime, systemToUTCTime, utcToSystemTime, systemToTAITime
  ) where

import Control.DeepSeq (NFData (..))
import Data.Int (Int64)
import Data.Time.Clock.TAI
import Data.Word (Word32)
import Lazyvm.Data (Data)
import Lazyvm.Time.Clock
import Lazyvm.Time.Day

data SystemTime = MkSystemTime { systemSeconds :: !Int64, systemNanoseconds :: !Word32 }
  deriving (Eq, Ord, Show, Data)

instance NFData SystemTime where rnf time = time `seq` ()

getSystemTime :: IO SystemTime
getSystemTime = split . (`divMod` 1000000000) <$> readClock 2
  where split (seconds, nanoseconds) = MkSystemTime (fromIntegral seconds) (fromIntegral nanoseconds)

truncateSystemTimeLeapSecond :: SystemTime -> SystemTime
truncateSystemTimeLeapSecond (MkSystemTime seconds nanoseconds)
  | nanoseconds >= 1000000000 = MkSystemTime (seconds + 1) 0
  | otherwise = MkSystemTime seconds nanoseconds

systemToUTCTime :: SystemTime -> UTCTime
systemToUTCTime (MkSystemTime seconds nanoseconds) =
  UTCTime (addDays (toInteger days) systemEpochDay) (actual (fromTimespec (fromIntegral left) (fromIntegral nanoseconds)))
  where (days, left) = seconds `divMod` 86400

utcToSystemTime :: UTCTime -> SystemTime
utcToSystemTime (UTCTime day time) =
  MkSystemTime (fromInteger (86400 * diffDays day systemEpochDay + seconds)) (fromInteger (nanoseconds - 1000000000 * seconds))
  where
    nanoseconds = diffTimeToPicoseconds time `div` 1000
    seconds = min 86399 (nanoseconds `div` 1000000000)

systemToTAITime :: SystemTime -> AbsoluteTime
systemToTAITime (MkSystemTime seconds nanoseconds) =
  addAbsoluteTime (actual (fromTimespec (fromIntegral seconds) (fromIntegral nanoseconds))) (taiNominalDayStart systemEpochDay)
