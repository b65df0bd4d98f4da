{-# LANGUAGE DeriveDataTypeable, GeneralizedNewtypeDeriving, PatternSynonyms, ViewPatterns #-}
-- | Quarters of the Gregorian calendar, counted from the first of year 0.
module Data.Time.Calendar.Quarter
  ( QuarterOfYear (..), addQuarters, diffQuarters, Quarter (..), pattern YearQuarter
  , monthOfYearQuarter, monthQuarter, dayQuarter, DayOfQuarter, pattern QuarterDay
  ) where

import Control.DeepSeq (NFData (..))
import Data.Ix (Ix (..))
import Data.Time.Calendar.Month
import Lazyvm.Data (Data)
import Lazyvm.Time.Day

type DayOfQuarter = Int

data QuarterOfYear = Q1 | Q2 | Q3 | Q4
  deriving (Eq, Ord, Read, Show, Ix, Bounded, Data)

instance NFData QuarterOfYear where rnf quarter = quarter `seq` ()

-- | The first is 1, and the quarters go round.
instance Enum QuarterOfYear where
  toEnum n = range (Q1, Q4) !! ((n - 1) `mod` 4)
  fromEnum quarter = index (Q1, Q4) quarter + 1

newtype Quarter = MkQuarter Integer
  deriving (Eq, Ord, Enum, Ix, NFData, Data)

instance Show Quarter where
  show (YearQuarter year quarter) = padded 4 '0' year ++ '-' : show quarter

instance Read Quarter where
  readsPrec _ text = [(YearQuarter year quarter, rest) | (year, '-' : more) <- reads text, (quarter, rest) <- reads more]

instance DayPeriod Quarter where
  periodFirstDay (MkQuarter n) = periodFirstDay (MkMonth (3 * n))
  periodLastDay (MkQuarter n) = periodLastDay (MkMonth (3 * n + 2))
  dayPeriod = monthQuarter . dayPeriod

addQuarters :: Integer -> Quarter -> Quarter
addQuarters count (MkQuarter n) = MkQuarter (n + count)

diffQuarters :: Quarter -> Quarter -> Integer
diffQuarters (MkQuarter a) (MkQuarter b) = a - b

pattern YearQuarter :: Year -> QuarterOfYear -> Quarter
pattern YearQuarter year quarter <- MkQuarter (fmap (toEnum . succ . fromInteger) . (`divMod` 4) -> (year, quarter))
  where YearQuarter year quarter = MkQuarter (4 * year + toInteger (fromEnum quarter) - 1)

monthOfYearQuarter :: MonthOfYear -> QuarterOfYear
monthOfYearQuarter month = toEnum ((clip 1 12 month + 2) `div` 3)

monthQuarter :: Month -> Quarter
monthQuarter (MkMonth n) = MkQuarter (n `div` 3)

dayQuarter :: Day -> Quarter
dayQuarter = dayPeriod

pattern QuarterDay :: Quarter -> DayOfQuarter -> Day
pattern QuarterDay quarter day <- (periodFromDay -> (quarter, day)) where QuarterDay quarter day = periodToDay quarter day
