{-# LANGUAGE DeriveDataTypeable #-}
-- | Time zones, and times as a clock in one shows them.
module Lazyvm.Time.Local where

import Control.DeepSeq (NFData (..))
import Data.Fixed (Pico, divMod', showFixed)
import Lazyvm.Data (Data)
import Lazyvm.Base (Bytes, unpackString)
import Lazyvm.Time.Clock
import Lazyvm.Time.Day

foreign import prim "sys.time_zone" zoneAt :: Int -> IO (Int, Bytes)

data TimeZone = TimeZone { timeZoneMinutes :: Int, timeZoneSummerOnly :: Bool, timeZoneName :: String }
  deriving (Eq, Ord, Data)

instance NFData TimeZone where rnf (TimeZone minutes summer name) = minutes `seq` summer `seq` rnf name
instance Show TimeZone where show zone = if null (timeZoneName zone) then timeZoneOffsetString zone else timeZoneName zone

utc :: TimeZone
utc = TimeZone 0 False "UTC"

minutesToTimeZone, hoursToTimeZone :: Int -> TimeZone
minutesToTimeZone minutes = TimeZone minutes False ""
hoursToTimeZone = minutesToTimeZone . (60 *)

-- | With or without a colon, and padded to a width after the sign.
showOffset :: Bool -> Int -> Char -> TimeZone -> String
showOffset hasColon width filler (TimeZone offset _ _)
  | hasColon = sign : padded (width - 3) filler hours ++ ':' : padded 2 '0' minutes
  | otherwise = sign : padded width filler (100 * hours + minutes)
  where
    sign = if offset < 0 then '-' else '+'
    (hours, minutes) = abs offset `divMod` 60

timeZoneOffsetString :: TimeZone -> String
timeZoneOffsetString = showOffset False 4 '0'

timeZoneOffsetString' :: Maybe Char -> TimeZone -> String
timeZoneOffsetString' = maybe (showOffset False 0 ' ') (showOffset False 4)

getTimeZone :: UTCTime -> IO TimeZone
getTimeZone time = zone <$> zoneAt (fst (toTimespec (utcTimeToPOSIXSeconds time)))
  where zone (code, name) = TimeZone (code `div` 120) (odd code) (unpackString name)

getCurrentTimeZone :: IO TimeZone
getCurrentTimeZone = getCurrentTime >>= getTimeZone

midnight, midday :: TimeOfDay
midnight = TimeOfDay 0 0 0
midday = TimeOfDay 12 0 0

makeTimeOfDayValid :: Int -> Int -> Pico -> Maybe TimeOfDay
makeTimeOfDayValid hour minute second = TimeOfDay <$> within 0 23 hour <*> within 0 59 minute <*> within 0 60.999999999999 second

pastMidnight :: DiffTime -> TimeOfDay
pastMidnight = timeToTimeOfDay

sinceMidnight :: TimeOfDay -> DiffTime
sinceMidnight = timeOfDayToTime

timeToDaysAndTimeOfDay :: NominalDiffTime -> (Integer, TimeOfDay)
timeToDaysAndTimeOfDay time = timeToTimeOfDay <$> divMod' (actual time) 86400

daysAndTimeOfDayToTime :: Integer -> TimeOfDay -> NominalDiffTime
daysAndTimeOfDayToTime days time = fromInteger (86400 * days) + nominal (timeOfDayToTime time)

dayFractionToTimeOfDay :: Rational -> TimeOfDay
dayFractionToTimeOfDay fraction = timeToTimeOfDay (fromRational (86400 * fraction))

timeOfDayToDayFraction :: TimeOfDay -> Rational
timeOfDayToDayFraction time = toRational (timeOfDayToTime time) / 86400

-- | The seconds stay as they are, so a leap second does too.
addMinutes :: Int -> TimeOfDay -> (Integer, TimeOfDay)
addMinutes offset (TimeOfDay hour minute second) = (toInteger days, TimeOfDay (left `div` 60) (left `mod` 60) second)
  where (days, left) = (60 * hour + minute + offset) `divMod` 1440

utcToLocalTimeOfDay, localToUTCTimeOfDay :: TimeZone -> TimeOfDay -> (Integer, TimeOfDay)
utcToLocalTimeOfDay = addMinutes . timeZoneMinutes
localToUTCTimeOfDay = addMinutes . negate . timeZoneMinutes

data LocalTime = LocalTime { localDay :: Day, localTimeOfDay :: TimeOfDay }
  deriving (Eq, Ord, Data)

instance NFData LocalTime where rnf (LocalTime day time) = rnf day `seq` rnf time
instance Show LocalTime where show (LocalTime day time) = show day ++ ' ' : show time
instance Show UniversalTime where show = show . ut1ToLocalTime 0

utcToLocalTime :: TimeZone -> UTCTime -> LocalTime
utcToLocalTime zone (UTCTime day time) = LocalTime (addDays days day) local
  where (days, local) = utcToLocalTimeOfDay zone (timeToTimeOfDay time)

localTimeToUTC :: TimeZone -> LocalTime -> UTCTime
localTimeToUTC zone (LocalTime day local) = UTCTime (addDays days day) (timeOfDayToTime time)
  where (days, time) = localToUTCTimeOfDay zone local

addLocalTime :: NominalDiffTime -> LocalTime -> LocalTime
addLocalTime offset = utcToLocalTime utc . addUTCTime offset . localTimeToUTC utc

diffLocalTime :: LocalTime -> LocalTime -> NominalDiffTime
diffLocalTime a b = diffUTCTime (localTimeToUTC utc a) (localTimeToUTC utc b)

-- | At a longitude, in degrees east.
ut1ToLocalTime :: Rational -> UniversalTime -> LocalTime
ut1ToLocalTime longitude (ModJulianDate date) = LocalTime (ModifiedJulianDay day) (dayFractionToTimeOfDay fraction)
  where (day, fraction) = divMod' (date + longitude / 360) 1

localTimeToUT1 :: Rational -> LocalTime -> UniversalTime
localTimeToUT1 longitude (LocalTime day time) =
  ModJulianDate (fromInteger (toModifiedJulianDay day) + timeOfDayToDayFraction time - longitude / 360)

data ZonedTime = ZonedTime { zonedTimeToLocalTime :: LocalTime, zonedTimeZone :: TimeZone }
  deriving Data

instance NFData ZonedTime where rnf (ZonedTime local zone) = rnf local `seq` rnf zone
instance Show ZonedTime where show (ZonedTime local zone) = show local ++ ' ' : show zone

utcToZonedTime :: TimeZone -> UTCTime -> ZonedTime
utcToZonedTime zone time = ZonedTime (utcToLocalTime zone time) zone

zonedTimeToUTC :: ZonedTime -> UTCTime
zonedTimeToUTC (ZonedTime local zone) = localTimeToUTC zone local

utcToLocalZonedTime :: UTCTime -> IO ZonedTime
utcToLocalZonedTime time = (`utcToZonedTime` time) <$> getTimeZone time

getZonedTime :: IO ZonedTime
getZonedTime = getCurrentTime >>= utcToLocalZonedTime

data CalendarDiffTime = CalendarDiffTime { ctMonths :: Integer, ctTime :: NominalDiffTime }
  deriving (Eq, Data)

instance NFData CalendarDiffTime where rnf (CalendarDiffTime months time) = rnf months `seq` rnf time
instance Monoid CalendarDiffTime where mempty = CalendarDiffTime 0 0

instance Semigroup CalendarDiffTime where
  CalendarDiffTime a b <> CalendarDiffTime c d = CalendarDiffTime (a + c) (b + d)

instance Show CalendarDiffTime where
  show (CalendarDiffTime months time) = 'P' : show months ++ "MT" ++ showFixed True (nominalDiffTimeToSeconds time) ++ "S"

calendarTimeDays :: CalendarDiffDays -> CalendarDiffTime
calendarTimeDays (CalendarDiffDays months days) = CalendarDiffTime months (fromInteger days * nominalDay)

calendarTimeTime :: NominalDiffTime -> CalendarDiffTime
calendarTimeTime = CalendarDiffTime 0

scaleCalendarDiffTime :: Integer -> CalendarDiffTime -> CalendarDiffTime
scaleCalendarDiffTime factor (CalendarDiffTime months time) = CalendarDiffTime (factor * months) (fromInteger factor * time)
