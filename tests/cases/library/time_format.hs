-- Writing and reading times, by directives and as ISO 8601.
import Data.Time
import Data.Time.Calendar.Month
import Data.Time.Format.ISO8601

write :: FormatTime t => String -> t -> IO ()
write letters time =
  mapM_ (\flag -> putStrLn (formatTime defaultTimeLocale (concat ['%' : flag ++ [c, '|'] | c <- letters]) time)) (words "- _ 0 ^ 6 -3 _1 E 03E" ++ [""])

parse :: ParseTime t => (String, String) -> Maybe t
parse = uncurry (parseTimeM True defaultTimeLocale)

main :: IO ()
main = do
  let local = LocalTime (fromGregorian 2021 1 3) (TimeOfDay 0 7 5.25)
      zoned = ZonedTime local (minutesToTimeZone (-210))
  write "YyCBbhmdejGgfVuaAUwWDFx%J" zoned
  write "RTXrPpHIklMSqQzZcs" zoned
  write "YyCzZcsIp" (UTCTime (fromGregorian (-45) 3 15) 45000)
  write "wdDhHmMsS" (-700000.5 :: NominalDiffTime)
  write "ybBwdD" (CalendarDiffDays 14 10)
  print (map parse [ ("%F", "2024-02-29"), ("%F", "2023-02-29"), ("%Y%m%d", "20240105"), ("%d/%m/%y", "01/02/68"), ("%D", "01/02/69")
                   , ("%-d %B %Y", " 5  mARCH 1999 "), ("%d %b", "5 Mar"), ("%e %b", "5 Mar"), ("%Y-%j", "2024-366"), ("%G-W%V-%u", "2020-W53-7")
                   , ("%Y %U %a", "2024 10 Sun"), ("%Y %W %w", "2024 10 0"), ("%C%y", "1905"), ("%Y", "-44"), ("%m", "13"), ("", "") ] :: [Maybe Day])
  print (map parse [ ("%T", "23:59:60"), ("%R", "24:00"), ("%r", "12:30:00 AM"), ("%l%P", "3pm"), ("%T%Q", "01:02:03.450"), ("%S %q", "07 000000000012") ] :: [Maybe TimeOfDay])
  print (map parse [ ("%FT%T%z", "2024-01-01T00:30:00+01:00"), ("%FT%T%Z", "2024-01-01T00:30:00Z"), (rfc822DateFormat, "Mon,  1 Jan 2024 10:00:00 EST")
                   , ("%s%Q", "1700000000.5"), ("%c", "Sun Jan  3 00:07:05 UTC 2021"), ("%F %Z", "2024-01-01 XYZ") ] :: [Maybe UTCTime])
  print (map parse [("%h:%M:%ES", "30:05:01.5"), ("%d days", "-2 days")] :: [Maybe NominalDiffTime], parse ("%b %Y", "Feb 2020") :: Maybe Month)
  print (read (show zoned) :: ZonedTime, read "2020-01-02 03:04:05" :: UTCTime, read "[2020-01-02 03:04:05 UTC]" :: [UTCTime], read "( PDT )" :: TimeZone)
  either print (print :: Day -> IO ()) =<< (fmap Right (parseTimeM False defaultTimeLocale "%F" "2020-01-02") :: IO (Either () Day))
  let day = localDay local
  mapM_ putStrLn
    [ iso8601Show zoned, iso8601Show (zonedTimeToUTC zoned), iso8601Show (CalendarDiffDays 14 3), iso8601Show (mempty :: CalendarDiffDays)
    , iso8601Show (CalendarDiffTime 1 90061.5), formatShow (weekDateFormat BasicFormat) day
    , formatShow (expandedOrdinalDateFormat 6 ExtendedFormat) day, formatShow hourFormat (TimeOfDay 6 30 0)
    , formatShow (hourMinuteFormat ExtendedFormat) (TimeOfDay 6 30 30), formatShow (alternativeDurationTimeFormat ExtendedFormat) (CalendarDiffTime 14 90061)
    , formatShow (recurringIntervalFormat iso8601Format iso8601Format) (3, day, calendarWeek) ]
  print (map iso8601ParseM ["2024-02-29T24:00:00Z", "2024-02-29T10:00:00,5Z", "2024-02-29T10:00:00", "2024-2-29T10:00:00Z"] :: [Maybe UTCTime])
  print (map iso8601ParseM ["P1Y2M3W4DT5H6M7.5S", "PT1M", "P1M", "P-1D", "1D"] :: [Maybe CalendarDiffTime])
  print (map (parseFormatExtension timeOffsetFormat) ["+0130", "-01:30", "Z"] :: [Maybe TimeZone], formatShowM yearFormat 12345, formatShowM iso8601Format (CalendarDiffDays 0 (-1)))
