{-# LANGUAGE PatternSynonyms #-}
-- | Days of a year as months and days. The flag says whether it is a leap year.
module Data.Time.Calendar.MonthDay
  ( MonthOfYear, DayOfMonth, DayOfYear
  , pattern January, pattern February, pattern March, pattern April, pattern May, pattern June
  , pattern July, pattern August, pattern September, pattern October, pattern November, pattern December
  , monthAndDayToDayOfYear, monthAndDayToDayOfYearValid, dayOfYearToMonthAndDay, monthLength
  ) where

import Lazyvm.Time.Day
