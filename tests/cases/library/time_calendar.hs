{-# LANGUAGE PatternSynonyms #-}
-- The calendars of the time package, over days that cross each kind of boundary.
import Data.Char (ord)
import Data.List (foldl')
import Data.Time
import Data.Time.Calendar.Easter
import Data.Time.Calendar.Julian
import Data.Time.Calendar.Month
import Data.Time.Calendar.MonthDay
import Data.Time.Calendar.OrdinalDate
import Data.Time.Calendar.Quarter
import Data.Time.Calendar.WeekDate
import Data.Time.Clock.POSIX
import Data.Time.Clock.System
import Data.Time.Clock.TAI

-- A few of the values, and a hash of all.
digest :: Show a => String -> [a] -> IO ()
digest name values = putStrLn (unwords [name, show (take 2 values), show (foldl' step 0 (show values))])
  where step hash c = (hash * 31 + ord c) `mod` 1000003

days :: [Day]
days = [addDays n (fromGregorian year 1 1) | year <- [-401, 0, 1900, 2000, 2021, 2024], n <- [-4 .. 4] ++ [30, 58, 59, 60, 200]]

main :: IO ()
main = do
  digest "gregorian" [(day, toModifiedJulianDay day, toGregorian day, dayOfWeek day) | day <- days]
  digest "julian" [(showJulian day, showJulianYearAndDay day, addJulianMonthsClip 13 day) | day <- days]
  digest "ordinal" [(showOrdinalDate day, mondayStartWeek day, sundayStartWeek day) | day <- days]
  digest "week" [(showWeekDate day, toWeekCalendar FirstWholeWeek Sunday day, weekFirstDay Monday day, weekLastDay Friday day) | day <- days]
  digest "clipped" [(fromGregorian 2023 m d, fromGregorianValid 2024 m d, fromJulian 1900 m d) | m <- [0, 1, 2, 4, 12, 13], d <- [0, 1, 29, 30, 31, 32]]
  digest "from weeks" [ (fromWeekDate y w d, fromWeekDateValid y w d, fromMondayStartWeek y w d, fromMondayStartWeekValid y w d, fromSundayStartWeekValid y w d)
                      | y <- [2020, 2023], w <- [0, 1, 52, 53, 54], d <- [0, 1, 4, 7] ]
  digest "days of a year" [(dayOfYearToMonthAndDay leap n, fromOrdinalDateValid 2023 n) | leap <- [False, True], n <- [0, 1, 31, 32, 59, 60, 61, 334, 335, 365, 366, 367]]
  let ends = [fromGregorian y m d | (y, m, d) <- [(2023, 1, 31), (2023, 3, 1), (2024, 2, 29), (2024, 3, 31), (2025, 2, 28)]]
  digest "add" [(addGregorianMonthsClip n day, addGregorianMonthsRollOver n day, addGregorianYearsRollOver n day) | n <- [-13, 1, 12], day <- ends]
  digest "difference" [(diffGregorianDurationClip a b, diffGregorianDurationRollOver a b) | a <- ends, b <- ends]
  digest "easter" [(gregorianEaster y, orthodoxEaster y) | y <- [1955 .. 2030]]
  digest "periods" [(m, q, n, periodLength m, periodLastDay q) | day@(MonthDay m _) <- days, let QuarterDay q n = day]
  print ([Friday .. Tuesday], succ Sunday, succ Q4, read "2024-03" :: Month, read "2024-Q2" :: Quarter, BeforeCommonEra 44)
  let leap = UTCTime (fromGregorian 2016 12 31) 86400.5
      behind day = Just (if day < fromGregorian 2017 1 1 then 36 else 37)
  print (leap, addUTCTime 1 leap, utcTimeToPOSIXSeconds leap, utcToSystemTime leap, utcToZonedTime (hoursToTimeZone (-5)) leap)
  print (utcToTAITime behind leap, utcToTAITime behind leap >>= taiToUTCTime behind, posixSecondsToUTCTime (-0.25))
  print (timeToDaysAndTimeOfDay (-1.5), dayFractionToTimeOfDay (1 / 3), ut1ToLocalTime 90 (ModJulianDate 60000.9), calendarTimeDays calendarWeek)
  print (1.5 * 3 :: NominalDiffTime, 1 / 3 :: DiffTime, read "2.5s" :: NominalDiffTime, round (2.5 :: NominalDiffTime) :: Int)
