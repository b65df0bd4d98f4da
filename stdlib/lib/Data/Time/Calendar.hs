{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | Days in the proleptic Gregorian calendar.
module Data.Time.Calendar
  ( Day (..), addDays, diffDays
  , DayPeriod (..), periodAllDays, periodLength, periodFromDay, periodToDay, periodToDayValid
  , CalendarDiffDays (..), calendarDay, calendarWeek, calendarMonth, calendarYear, scaleCalendarDiffDays
  , Year, pattern CommonEra, pattern BeforeCommonEra, MonthOfYear, DayOfMonth
  , pattern January, pattern February, pattern March, pattern April, pattern May, pattern June
  , pattern July, pattern August, pattern September, pattern October, pattern November, pattern December
  , toGregorian, fromGregorian, pattern YearMonthDay, fromGregorianValid, showGregorian, gregorianMonthLength
  , addGregorianMonthsClip, addGregorianMonthsRollOver, addGregorianYearsClip, addGregorianYearsRollOver
  , addGregorianDurationClip, addGregorianDurationRollOver, diffGregorianDurationClip, diffGregorianDurationRollOver
  , isLeapYear
  , DayOfWeek (..), dayOfWeek, dayOfWeekDiff, firstDayOfWeekOnAfter, weekAllDays, weekFirstDay, weekLastDay
  ) where

import Data.Time.Calendar.OrdinalDate (isLeapYear)
import Lazyvm.Time.Day
import Lazyvm.Time.Parse ()

calendarDay, calendarWeek, calendarMonth, calendarYear :: CalendarDiffDays
calendarDay = CalendarDiffDays 0 1
calendarWeek = CalendarDiffDays 0 7
calendarMonth = CalendarDiffDays 1 0
calendarYear = CalendarDiffDays 12 0

scaleCalendarDiffDays :: Integer -> CalendarDiffDays -> CalendarDiffDays
scaleCalendarDiffDays factor (CalendarDiffDays months days) = CalendarDiffDays (factor * months) (factor * days)

{-# COMPLETE CommonEra, BeforeCommonEra #-}
pattern CommonEra, BeforeCommonEra :: Integer -> Year
pattern CommonEra n <- (positive -> Just n) where CommonEra n = n
pattern BeforeCommonEra n <- (positive . (1 -) -> Just n) where BeforeCommonEra n = 1 - n

positive :: Integer -> Maybe Integer
positive n = if n > 0 then Just n else Nothing

weekAllDays :: DayOfWeek -> Day -> [Day]
weekAllDays first day = [weekFirstDay first day .. weekLastDay first day]

weekFirstDay, weekLastDay :: DayOfWeek -> Day -> Day
weekFirstDay first = firstDayOfWeekOnAfter first . addDays (-6)
weekLastDay first = addDays 6 . weekFirstDay first

toGregorian :: Day -> (Year, MonthOfYear, DayOfMonth)
toGregorian = toDate gregorian

fromGregorian :: Year -> MonthOfYear -> DayOfMonth -> Day
fromGregorian = fromDate gregorian

pattern YearMonthDay :: Year -> MonthOfYear -> DayOfMonth -> Day
pattern YearMonthDay year month day <- (toGregorian -> (year, month, day))
  where YearMonthDay year month day = fromGregorian year month day

fromGregorianValid :: Year -> MonthOfYear -> DayOfMonth -> Maybe Day
fromGregorianValid = fromDateValid gregorian

showGregorian :: Day -> String
showGregorian = showDate gregorian

gregorianMonthLength :: Year -> MonthOfYear -> DayOfMonth
gregorianMonthLength = monthLength . isLeap gregorian

addGregorianMonthsClip, addGregorianMonthsRollOver, addGregorianYearsClip, addGregorianYearsRollOver :: Integer -> Day -> Day
addGregorianMonthsClip = addMonthsWith gregorian Clip
addGregorianMonthsRollOver = addMonthsWith gregorian RollOver
addGregorianYearsClip = addGregorianMonthsClip . (12 *)
addGregorianYearsRollOver = addGregorianMonthsRollOver . (12 *)

addGregorianDurationClip, addGregorianDurationRollOver :: CalendarDiffDays -> Day -> Day
addGregorianDurationClip = addDuration gregorian Clip
addGregorianDurationRollOver = addDuration gregorian RollOver

diffGregorianDurationClip, diffGregorianDurationRollOver :: Day -> Day -> CalendarDiffDays
diffGregorianDurationClip = diffDuration gregorian Clip
diffGregorianDurationRollOver = diffDuration gregorian RollOver
