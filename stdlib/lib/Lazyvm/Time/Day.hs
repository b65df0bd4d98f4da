{-# LANGUAGE DeriveDataTypeable, FlexibleInstances, PatternSynonyms, TypeSynonymInstances, ViewPatterns #-}
-- | Days, and the arithmetic that the Gregorian and the Julian calendar share.
module Lazyvm.Time.Day where

import Control.DeepSeq (NFData (..))
import Data.Ix (Ix (..))
import Lazyvm.Data (Data)

type Year = Integer
type MonthOfYear = Int
type DayOfMonth = Int
type DayOfYear = Int
type WeekOfYear = Int

-- | Day 0 is 17 November 1858.
newtype Day = ModifiedJulianDay { toModifiedJulianDay :: Integer }
  deriving (Eq, Ord, Data)

instance NFData Day where rnf (ModifiedJulianDay n) = rnf n
instance Show Day where show = showDate gregorian

instance Enum Day where
  succ = addDays 1
  pred = addDays (-1)
  toEnum = ModifiedJulianDay . toEnum
  fromEnum = fromEnum . toModifiedJulianDay
  enumFrom (ModifiedJulianDay a) = map ModifiedJulianDay [a ..]
  enumFromThen (ModifiedJulianDay a) (ModifiedJulianDay b) = map ModifiedJulianDay [a, b ..]
  enumFromTo (ModifiedJulianDay a) (ModifiedJulianDay c) = map ModifiedJulianDay [a .. c]
  enumFromThenTo (ModifiedJulianDay a) (ModifiedJulianDay b) (ModifiedJulianDay c) = map ModifiedJulianDay [a, b .. c]

instance Ix Day where
  range (a, b) = [a .. b]
  index (ModifiedJulianDay a, ModifiedJulianDay b) (ModifiedJulianDay n) = index (a, b) n
  inRange (a, b) day = a <= day && day <= b
  rangeSize (ModifiedJulianDay a, ModifiedJulianDay b) = rangeSize (a, b)

addDays :: Integer -> Day -> Day
addDays count (ModifiedJulianDay n) = ModifiedJulianDay (n + count)

diffDays :: Day -> Day -> Integer
diffDays (ModifiedJulianDay a) (ModifiedJulianDay b) = a - b

-- Numbers as text

-- | The sign does not count towards the width.
padded :: (Ord n, Num n, Show n) => Int -> Char -> n -> String
padded width filler n
  | n < 0 = '-' : padded width filler (negate n)
  | otherwise = padLeft width filler (show n)

padLeft :: Int -> Char -> String -> String
padLeft width filler text = replicate (width - length text) filler ++ text

clip :: Ord a => a -> a -> a -> a
clip least most = max least . min most

within :: Ord a => a -> a -> a -> Maybe a
within least most x = if least <= x && x <= most then Just x else Nothing

-- Calendars

data Calendar = Calendar
  { isLeap :: Year -> Bool
  , newYear :: Year -> Day
    -- | The year of a day, or the one before it.
  , roughYear :: Day -> Year
  }

gregorian, julian :: Calendar
gregorian = Calendar
  { isLeap = \year -> year `mod` 4 == 0 && (year `mod` 100 /= 0 || year `mod` 400 == 0)
  , newYear = \year -> let past = year - 1
      in ModifiedJulianDay (365 * past + past `div` 4 - past `div` 100 + past `div` 400 - 678575)
  , roughYear = \(ModifiedJulianDay n) -> (n + 678573) * 400 `div` 146097 + 1
  }
julian = Calendar
  { isLeap = \year -> year `mod` 4 == 0
  , newYear = \year -> let past = year - 1 in ModifiedJulianDay (365 * past + past `div` 4 - 678577)
  , roughYear = \(ModifiedJulianDay n) -> (n + 678576) * 4 `div` 1461 + 1
  }

yearLength :: Bool -> Int
yearLength leap = if leap then 366 else 365

toOrdinal :: Calendar -> Day -> (Year, DayOfYear)
toOrdinal calendar day = (year, fromInteger (diffDays day (newYear calendar year)) + 1)
  where
    rough = roughYear calendar day
    year = if newYear calendar (rough + 1) <= day then rough + 1 else rough

fromOrdinal :: Calendar -> Year -> DayOfYear -> Day
fromOrdinal calendar year n =
  addDays (toInteger (clip 1 (yearLength (isLeap calendar year)) n - 1)) (newYear calendar year)

fromOrdinalValid :: Calendar -> Year -> DayOfYear -> Maybe Day
fromOrdinalValid calendar year n = fromOrdinal calendar year <$> within 1 (yearLength (isLeap calendar year)) n

showOrdinal :: Calendar -> Day -> String
showOrdinal calendar day = let (year, n) = toOrdinal calendar day in padded 4 '0' year ++ '-' : padded 3 '0' n

-- | The days of a year before a month, which may be month 13.
daysBefore :: Bool -> MonthOfYear -> Int
daysBefore leap month
  | month <= 2 = 31 * (month - 1)
  | otherwise = (153 * (month - 3) + 2) `div` 5 + (if leap then 60 else 59)

monthLength :: Bool -> MonthOfYear -> DayOfMonth
monthLength leap given = let month = clip 1 12 given in daysBefore leap (month + 1) - daysBefore leap month

monthAndDayToDayOfYear :: Bool -> MonthOfYear -> DayOfMonth -> DayOfYear
monthAndDayToDayOfYear leap month day = daysBefore leap (clip 1 12 month) + clip 1 (monthLength leap month) day

monthAndDayToDayOfYearValid :: Bool -> MonthOfYear -> DayOfMonth -> Maybe DayOfYear
monthAndDayToDayOfYearValid leap month day =
  monthAndDayToDayOfYear leap <$> within 1 12 month <*> within 1 (monthLength leap month) day

dayOfYearToMonthAndDay :: Bool -> DayOfYear -> (MonthOfYear, DayOfMonth)
dayOfYearToMonthAndDay leap given = (month, n - daysBefore leap month)
  where
    n = clip 1 (yearLength leap) given
    rough = (n - 1) `div` 31 + 1
    month = if daysBefore leap (rough + 1) < n then rough + 1 else rough

toDate :: Calendar -> Day -> (Year, MonthOfYear, DayOfMonth)
toDate calendar day = (year, month, dayOfMonth)
  where
    (year, n) = toOrdinal calendar day
    (month, dayOfMonth) = dayOfYearToMonthAndDay (isLeap calendar year) n

fromDate :: Calendar -> Year -> MonthOfYear -> DayOfMonth -> Day
fromDate calendar year month day = fromOrdinal calendar year (monthAndDayToDayOfYear (isLeap calendar year) month day)

fromDateValid :: Calendar -> Year -> MonthOfYear -> DayOfMonth -> Maybe Day
fromDateValid calendar year month day =
  fromOrdinal calendar year <$> monthAndDayToDayOfYearValid (isLeap calendar year) month day

showDate :: Calendar -> Day -> String
showDate calendar day = padded 4 '0' year ++ '-' : padded 2 '0' month ++ '-' : padded 2 '0' dayOfMonth
  where (year, month, dayOfMonth) = toDate calendar day

-- Durations

data CalendarDiffDays = CalendarDiffDays { cdMonths :: Integer, cdDays :: Integer }
  deriving (Eq, Data)

instance NFData CalendarDiffDays where rnf (CalendarDiffDays months days) = rnf months `seq` rnf days
instance Show CalendarDiffDays where show (CalendarDiffDays months days) = 'P' : show months ++ 'M' : show days ++ "D"
instance Monoid CalendarDiffDays where mempty = CalendarDiffDays 0 0

instance Semigroup CalendarDiffDays where
  CalendarDiffDays a b <> CalendarDiffDays c d = CalendarDiffDays (a + c) (b + d)

-- | What becomes of a day past the end of its month.
data Excess = Clip | RollOver

addMonthsWith :: Calendar -> Excess -> Integer -> Day -> Day
addMonthsWith calendar excess count day = case excess of
  Clip -> fromDate calendar laterYear laterMonth dayOfMonth
  RollOver -> addDays (toInteger dayOfMonth - 1) (fromDate calendar laterYear laterMonth 1)
  where
    (year, month, dayOfMonth) = toDate calendar day
    (laterYear, past) = (12 * year + toInteger month - 1 + count) `divMod` 12
    laterMonth = fromInteger past + 1

addDuration :: Calendar -> Excess -> CalendarDiffDays -> Day -> Day
addDuration calendar excess (CalendarDiffDays months days) = addDays days . addMonthsWith calendar excess months

-- | As many whole months as fit between two days, and the days that are left.
diffDuration :: Calendar -> Excess -> Day -> Day -> CalendarDiffDays
diffDuration calendar excess end start = CalendarDiffDays months (diffDays end (addMonthsWith calendar excess months start))
  where
    (startYear, startMonth, startDay) = toDate calendar start
    (endYear, endMonth, endDay) = toDate calendar end
    apart = 12 * (endYear - startYear) + toInteger (endMonth - startMonth)
    months
      | end >= start = if endDay >= startDay then apart else apart - 1
      | otherwise = if endDay <= startDay then apart else apart + 1

-- Weeks

data DayOfWeek = Monday | Tuesday | Wednesday | Thursday | Friday | Saturday | Sunday
  deriving (Eq, Ord, Read, Show, Ix, Data)

instance NFData DayOfWeek where rnf day = day `seq` ()

-- | Monday is 1, and the days go round.
instance Enum DayOfWeek where
  toEnum n = range (Monday, Sunday) !! ((n - 1) `mod` 7)
  fromEnum day = index (Monday, Sunday) day + 1
  enumFromTo first final = first : if first == final then [] else enumFromTo (succ first) final
  enumFromThenTo first second final =
    first : if first == final then [] else enumFromThenTo second (toEnum (2 * fromEnum second - fromEnum first)) final

dayOfWeek :: Day -> DayOfWeek
dayOfWeek (ModifiedJulianDay n) = toEnum (fromInteger ((n + 3) `mod` 7))

dayOfWeekDiff :: DayOfWeek -> DayOfWeek -> Int
dayOfWeekDiff a b = (fromEnum a - fromEnum b) `mod` 7

firstDayOfWeekOnAfter :: DayOfWeek -> Day -> Day
firstDayOfWeekOnAfter wanted day = addDays (toInteger (dayOfWeekDiff wanted (dayOfWeek day))) day

-- Periods

class Ord p => DayPeriod p where
  periodFirstDay, periodLastDay :: p -> Day
  dayPeriod :: Day -> p

instance DayPeriod Day where
  periodFirstDay = id
  periodLastDay = id
  dayPeriod = id

instance DayPeriod Year where
  periodFirstDay = newYear gregorian
  periodLastDay year = pred (newYear gregorian (year + 1))
  dayPeriod = fst . toOrdinal gregorian

periodAllDays :: DayPeriod p => p -> [Day]
periodAllDays period = [periodFirstDay period .. periodLastDay period]

periodLength :: DayPeriod p => p -> Int
periodLength period = fromInteger (diffDays (periodLastDay period) (periodFirstDay period)) + 1

periodFromDay :: DayPeriod p => Day -> (p, Int)
periodFromDay day = let period = dayPeriod day in (period, fromInteger (diffDays day (periodFirstDay period)) + 1)

periodToDay :: DayPeriod p => p -> Int -> Day
periodToDay period n = addDays (toInteger n - 1) (periodFirstDay period)

periodToDayValid :: DayPeriod p => p -> Int -> Maybe Day
periodToDayValid period n = periodToDay period <$> within 1 (periodLength period) n

{-# COMPLETE January, February, March, April, May, June, July, August, September, October, November, December #-}
pattern January, February, March, April, May, June, July, August, September, October, November, December :: MonthOfYear
pattern January = 1
pattern February = 2
pattern March = 3
pattern April = 4
pattern May = 5
pattern June = 6
pattern July = 7
pattern August = 8
pattern September = 9
pattern October = 10
pattern November = 11
pattern December = 12
