{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | Days as a year and a day of it, or a week that counts from its first Monday or Sunday.
module Data.Time.Calendar.OrdinalDate
  ( Day (..), Year, DayOfYear, WeekOfYear
  , toOrdinalDate, fromOrdinalDate, pattern YearDay, fromOrdinalDateValid, showOrdinalDate, isLeapYear
  , mondayStartWeek, sundayStartWeek
  , fromMondayStartWeek, fromMondayStartWeekValid, fromSundayStartWeek, fromSundayStartWeekValid
  ) where

import Lazyvm.Time.Day

toOrdinalDate :: Day -> (Year, DayOfYear)
toOrdinalDate = toOrdinal gregorian

fromOrdinalDate :: Year -> DayOfYear -> Day
fromOrdinalDate = fromOrdinal gregorian

pattern YearDay :: Year -> DayOfYear -> Day
pattern YearDay year n <- (toOrdinalDate -> (year, n)) where YearDay year n = fromOrdinalDate year n

fromOrdinalDateValid :: Year -> DayOfYear -> Maybe Day
fromOrdinalDateValid = fromOrdinalValid gregorian

showOrdinalDate :: Day -> String
showOrdinalDate = showOrdinal gregorian

isLeapYear :: Year -> Bool
isLeapYear = isLeap gregorian

-- | The week, and how many of its days come before this one. Week 0 is what precedes the first whole one.
weekFrom :: DayOfWeek -> Day -> (WeekOfYear, Int)
weekFrom first day = ((snd (toOrdinalDate day) + 6 - past) `div` 7, past)
  where past = dayOfWeekDiff (dayOfWeek day) first

fromWeek :: DayOfWeek -> Year -> WeekOfYear -> Int -> Day
fromWeek first year week past = addDays (toInteger (7 * (week - 1) + past)) (firstDayOfWeekOnAfter first (newYear gregorian year))

fromWeekValid :: DayOfWeek -> Year -> WeekOfYear -> Int -> Maybe Day
fromWeekValid first year week past =
  within 0 6 past >>= within (periodFirstDay year) (periodLastDay year) . fromWeek first year week

mondayStartWeek, sundayStartWeek :: Day -> (WeekOfYear, Int)
mondayStartWeek = fmap (+ 1) . weekFrom Monday
sundayStartWeek = weekFrom Sunday

fromMondayStartWeek, fromSundayStartWeek :: Year -> WeekOfYear -> Int -> Day
fromMondayStartWeek year week n = fromWeek Monday year week (n - 1)
fromSundayStartWeek = fromWeek Sunday

fromMondayStartWeekValid, fromSundayStartWeekValid :: Year -> WeekOfYear -> Int -> Maybe Day
fromMondayStartWeekValid year week n = fromWeekValid Monday year week (n - 1)
fromSundayStartWeekValid = fromWeekValid Sunday
