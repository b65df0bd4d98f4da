{-# LANGUAGE DeriveDataTypeable, GeneralizedNewtypeDeriving, PatternSynonyms, ViewPatterns #-}
-- | Months of the Gregorian calendar, counted from January of year 0.
module Data.Time.Calendar.Month
  ( Month (..), addMonths, diffMonths, pattern YearMonth, fromYearMonthValid, pattern MonthDay, fromMonthDayValid
  ) where

import Control.DeepSeq (NFData)
import Data.Char (isDigit)
import Data.Ix (Ix)
import Lazyvm.Data (Data)
import Lazyvm.Time.Day

newtype Month = MkMonth Integer
  deriving (Eq, Ord, Enum, Ix, NFData, Data)

instance Show Month where
  show (YearMonth year month) = padded 4 '0' year ++ '-' : padded 2 '0' month

instance Read Month where
  readsPrec _ text = [(YearMonth year (read [a, b]), rest) | (year, '-' : a : b : rest) <- reads text, all isDigit [a, b]]

instance DayPeriod Month where
  periodFirstDay (YearMonth year month) = fromDate gregorian year month 1
  periodLastDay (YearMonth year month) = fromDate gregorian year month 31
  dayPeriod day = let (year, month, _) = toDate gregorian day in YearMonth year month

addMonths :: Integer -> Month -> Month
addMonths count (MkMonth n) = MkMonth (n + count)

diffMonths :: Month -> Month -> Integer
diffMonths (MkMonth a) (MkMonth b) = a - b

pattern YearMonth :: Year -> MonthOfYear -> Month
pattern YearMonth year month <- MkMonth (fmap (succ . fromInteger) . (`divMod` 12) -> (year, month))
  where YearMonth year month = MkMonth (12 * year + toInteger (clip 1 12 month) - 1)

fromYearMonthValid :: Year -> MonthOfYear -> Maybe Month
fromYearMonthValid year month = YearMonth year <$> within 1 12 month

pattern MonthDay :: Month -> DayOfMonth -> Day
pattern MonthDay month day <- (periodFromDay -> (month, day)) where MonthDay month day = periodToDay month day

fromMonthDayValid :: Month -> DayOfMonth -> Maybe Day
fromMonthDayValid = periodToDayValid
