{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | Days in the proleptic Julian calendar.
module Data.Time.Calendar.Julian
  ( Year, MonthOfYear, DayOfMonth, DayOfYear
  , pattern January, pattern February, pattern March, pattern April, pattern May, pattern June
  , pattern July, pattern August, pattern September, pattern October, pattern November, pattern December
  , toJulianYearAndDay, fromJulianYearAndDay, fromJulianYearAndDayValid, showJulianYearAndDay, isJulianLeapYear
  , toJulian, fromJulian, pattern JulianYearMonthDay, fromJulianValid, showJulian, julianMonthLength
  , addJulianMonthsClip, addJulianMonthsRollOver, addJulianYearsClip, addJulianYearsRollOver
  , addJulianDurationClip, addJulianDurationRollOver, diffJulianDurationClip, diffJulianDurationRollOver
  ) where

import Lazyvm.Time.Day

toJulianYearAndDay :: Day -> (Year, DayOfYear)
toJulianYearAndDay = toOrdinal julian

fromJulianYearAndDay :: Year -> DayOfYear -> Day
fromJulianYearAndDay = fromOrdinal julian

fromJulianYearAndDayValid :: Year -> DayOfYear -> Maybe Day
fromJulianYearAndDayValid = fromOrdinalValid julian

showJulianYearAndDay :: Day -> String
showJulianYearAndDay = showOrdinal julian

isJulianLeapYear :: Year -> Bool
isJulianLeapYear = isLeap julian

toJulian :: Day -> (Year, MonthOfYear, DayOfMonth)
toJulian = toDate julian

fromJulian :: Year -> MonthOfYear -> DayOfMonth -> Day
fromJulian = fromDate julian

pattern JulianYearMonthDay :: Year -> MonthOfYear -> DayOfMonth -> Day
pattern JulianYearMonthDay year month day <- (toJulian -> (year, month, day))
  where JulianYearMonthDay year month day = fromJulian year month day

fromJulianValid :: Year -> MonthOfYear -> DayOfMonth -> Maybe Day
fromJulianValid = fromDateValid julian

showJulian :: Day -> String
showJulian = showDate julian

julianMonthLength :: Year -> MonthOfYear -> DayOfMonth
julianMonthLength = monthLength . isLeap julian

addJulianMonthsClip, addJulianMonthsRollOver, addJulianYearsClip, addJulianYearsRollOver :: Integer -> Day -> Day
addJulianMonthsClip = addMonthsWith julian Clip
addJulianMonthsRollOver = addMonthsWith julian RollOver
addJulianYearsClip = addJulianMonthsClip . (12 *)
addJulianYearsRollOver = addJulianMonthsRollOver . (12 *)

addJulianDurationClip, addJulianDurationRollOver :: CalendarDiffDays -> Day -> Day
addJulianDurationClip = addDuration julian Clip
addJulianDurationRollOver = addDuration julian RollOver

diffJulianDurationClip, diffJulianDurationRollOver :: Day -> Day -> CalendarDiffDays
diffJulianDurationClip = diffDuration julian Clip
diffJulianDurationRollOver = diffDuration julian RollOver
