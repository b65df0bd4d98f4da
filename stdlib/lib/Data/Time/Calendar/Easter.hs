-- | The date of Easter, by the rules in Reingold and Dershowitz's "Calendrical Calculations".
module Data.Time.Calendar.Easter (sundayAfter, orthodoxPaschalMoon, orthodoxEaster, gregorianPaschalMoon, gregorianEaster) where

import Lazyvm.Time.Day

sundayAfter :: Day -> Day
sundayAfter = firstDayOfWeekOnAfter Sunday . succ

-- | The age of the moon on 5 April, before any correction.
epact :: Year -> Integer
epact year = 14 + 11 * (year `mod` 19)

orthodoxPaschalMoon, orthodoxEaster, gregorianPaschalMoon, gregorianEaster :: Year -> Day
orthodoxPaschalMoon year = addDays (negate (epact year `mod` 30)) (fromDate julian (if year > 0 then year else year - 1) 4 19)
orthodoxEaster = sundayAfter . orthodoxPaschalMoon
gregorianPaschalMoon year = addDays (negate (if isLate then age + 1 else age)) (fromDate gregorian year 4 19)
  where
    century = year `div` 100 + 1
    age = (epact year - 3 * century `div` 4 + (5 + 8 * century) `div` 25) `mod` 30
    isLate = age == 0 || age == 1 && year `mod` 19 > 10
gregorianEaster = sundayAfter . gregorianPaschalMoon
