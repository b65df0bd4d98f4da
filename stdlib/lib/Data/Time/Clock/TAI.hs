{-# LANGUAGE DeriveDataTypeable, GeneralizedNewtypeDeriving #-}
-- | Atomic time, which has no leap seconds.
module Data.Time.Clock.TAI
  ( AbsoluteTime, taiEpoch, taiNominalDayStart, addAbsoluteTime, diffAbsoluteTime
  , LeapSecondMap, utcDayLength, utcToTAITime, taiToUTCTime, taiClock
  ) where

import Control.DeepSeq (NFData)
import Data.Fixed (div', divMod')
import Lazyvm.Data (Data)
import Lazyvm.Time.Clock
import Lazyvm.Time.Day

newtype AbsoluteTime = Since DiffTime
  deriving (Eq, Ord, NFData, Data)

instance Show AbsoluteTime where
  show (Since time) = show (ModifiedJulianDay day) ++ ' ' : show (timeToTimeOfDay left) ++ " TAI"
    where (day, left) = divMod' time 86400

taiEpoch :: AbsoluteTime
taiEpoch = Since 0

taiNominalDayStart :: Day -> AbsoluteTime
taiNominalDayStart day = Since (fromInteger (86400 * toModifiedJulianDay day))

addAbsoluteTime :: DiffTime -> AbsoluteTime -> AbsoluteTime
addAbsoluteTime offset (Since time) = Since (time + offset)

diffAbsoluteTime :: AbsoluteTime -> AbsoluteTime -> DiffTime
diffAbsoluteTime (Since a) (Since b) = a - b

-- | How many seconds UTC is behind on a day.
type LeapSecondMap = Day -> Maybe Int

utcToTAITime :: LeapSecondMap -> UTCTime -> Maybe AbsoluteTime
utcToTAITime behind (UTCTime day time) = (\leaps -> addAbsoluteTime (time + fromIntegral leaps) (taiNominalDayStart day)) <$> behind day

utcDayLength :: LeapSecondMap -> Day -> Maybe DiffTime
utcDayLength behind day = (\today tomorrow -> fromIntegral (86400 + tomorrow - today)) <$> behind day <*> behind (succ day)

taiToUTCTime :: LeapSecondMap -> AbsoluteTime -> Maybe UTCTime
taiToUTCTime behind instant@(Since time) = from (ModifiedJulianDay (div' time 86400))
  where
    from day = do
      elapsed <- diffAbsoluteTime instant <$> utcToTAITime behind (UTCTime day 0)
      days <- div' elapsed <$> utcDayLength behind day
      if days == 0 then Just (UTCTime day elapsed) else from (addDays days day)

-- | The machine offers no such clock.
taiClock :: Maybe (DiffTime, IO AbsoluteTime)
taiClock = Nothing
