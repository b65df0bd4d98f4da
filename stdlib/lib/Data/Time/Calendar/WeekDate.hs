{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | Calendars whose years are made of whole weeks, such as that of ISO 8601.
module Data.Time.Calendar.WeekDate
  ( Year, WeekOfYear, DayOfWeek (..), dayOfWeek, FirstWeekType (..)
  , toWeekCalendar, fromWeekCalendar, fromWeekCalendarValid
  , toWeekDate, fromWeekDate, pattern YearWeekDay, fromWeekDateValid, showWeekDate
  ) where

import Control.Monad (mfilter)
import Lazyvm.Time.Day

data FirstWeekType = FirstWholeWeek | FirstMostWeek
  deriving Eq

firstWeekStart :: FirstWeekType -> DayOfWeek -> Year -> Day
firstWeekStart which first = firstDayOfWeekOnAfter first . addDays (if which == FirstMostWeek then -3 else 0) . newYear gregorian

toWeekCalendar :: FirstWeekType -> DayOfWeek -> Day -> (Year, WeekOfYear, DayOfWeek)
toWeekCalendar which first day = (year, fromInteger (diffDays day (start year) `div` 7) + 1, dayOfWeek day)
  where
    start = firstWeekStart which first
    year = until ((<= day) . start) pred (dayPeriod day + 1)

fromWeekCalendar :: FirstWeekType -> DayOfWeek -> Year -> WeekOfYear -> DayOfWeek -> Day
fromWeekCalendar which first year week wanted =
  firstDayOfWeekOnAfter wanted (addDays (7 * clip 0 (weeks - 1) (toInteger week - 1)) (start year))
  where
    start = firstWeekStart which first
    weeks = diffDays (start (year + 1)) (start year) `div` 7

fromWeekCalendarValid :: FirstWeekType -> DayOfWeek -> Year -> WeekOfYear -> DayOfWeek -> Maybe Day
fromWeekCalendarValid which first year week wanted =
  mfilter ((== (year, week, wanted)) . toWeekCalendar which first) (Just (fromWeekCalendar which first year week wanted))

toWeekDate :: Day -> (Year, WeekOfYear, Int)
toWeekDate day = let (year, week, named) = toWeekCalendar FirstMostWeek Monday day in (year, week, fromEnum named)

fromWeekDate :: Year -> WeekOfYear -> Int -> Day
fromWeekDate year week = fromWeekCalendar FirstMostWeek Monday year week . toEnum . clip 1 7

pattern YearWeekDay :: Year -> WeekOfYear -> DayOfWeek -> Day
pattern YearWeekDay year week named <- (toWeekCalendar FirstMostWeek Monday -> (year, week, named))
  where YearWeekDay year week named = fromWeekCalendar FirstMostWeek Monday year week named

fromWeekDateValid :: Year -> WeekOfYear -> Int -> Maybe Day
fromWeekDateValid year week n = within 1 7 n >>= fromWeekCalendarValid FirstMostWeek Monday year week . toEnum

showWeekDate :: Day -> String
showWeekDate day = let (year, week, n) = toWeekDate day in padded 4 '0' year ++ "-W" ++ padded 2 '0' week ++ '-' : show n
