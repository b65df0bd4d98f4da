-- | The formats of ISO 8601:2004, each of which both writes and reads.
module Data.Time.Format.ISO8601
  ( Format, formatShowM, formatShow, formatReadP, formatParseM
  , ISO8601 (..), iso8601Show, iso8601ParseM
  , FormatExtension (..), formatReadPExtension, parseFormatExtension
  , calendarFormat, yearMonthFormat, yearFormat, centuryFormat
  , expandedCalendarFormat, expandedYearMonthFormat, expandedYearFormat, expandedCenturyFormat
  , ordinalDateFormat, expandedOrdinalDateFormat
  , weekDateFormat, yearWeekFormat, expandedWeekDateFormat, expandedYearWeekFormat
  , timeOfDayFormat, hourMinuteFormat, hourFormat, withTimeDesignator, withUTCDesignator
  , timeOffsetFormat, timeOfDayAndOffsetFormat, localTimeFormat, zonedTimeFormat, utcTimeFormat
  , dayAndTimeFormat, timeAndOffsetFormat
  , durationDaysFormat, durationTimeFormat, alternativeDurationDaysFormat, alternativeDurationTimeFormat
  , intervalFormat, recurringIntervalFormat, isoMakeTimeOfDayValid
  ) where

import Control.Monad (guard, (>=>))
import Data.Char (isDigit)
import Data.Fixed (Fixed (..), Pico, showFixed)
import Data.Maybe (fromMaybe)
import Data.Time.Calendar.OrdinalDate
import Data.Time.Calendar.WeekDate
import Lazyvm.Time.Clock
import Lazyvm.Time.Day
import Lazyvm.Time.Local
import Text.ParserCombinators.ReadP

data Format t = Format { formatShowM :: t -> Maybe String, formatReadP :: ReadP t }

formatShow :: Format t -> t -> String
formatShow format = fromMaybe (error "formatShow: bad value") . formatShowM format

formatParseM :: MonadFail m => Format t -> String -> m t
formatParseM = parseWhole . formatReadP

parseWhole :: MonadFail m => ReadP t -> String -> m t
parseWhole parser text = case [value | (value, "") <- readP_to_S parser text] of
  [value] -> return value
  [] -> fail ("no parse of " ++ show text)
  _ -> fail ("multiple parses of " ++ show text)

-- | The extended format has separators.
data FormatExtension = ExtendedFormat | BasicFormat

formatReadPExtension :: (FormatExtension -> Format t) -> ReadP t
formatReadPExtension format = formatReadP (format ExtendedFormat) +++ formatReadP (format BasicFormat)

parseFormatExtension :: MonadFail m => (FormatExtension -> Format t) -> String -> m t
parseFormatExtension = parseWhole . formatReadPExtension

-- Combinators

-- | Converts what is read, and what is to be written. Either may refuse.
through :: (a -> Maybe b) -> (b -> Maybe a) -> Format a -> Format b
through from to (Format write parser) = Format (to >=> write) (parser >>= maybe pfail return . from)

renamed :: (a -> b) -> (b -> a) -> Format a -> Format b
renamed from to = through (Just . from) (Just . to)

enclosed :: String -> String -> Format a -> Format a
enclosed before after (Format write parser) =
  Format (fmap (\text -> before ++ text ++ after) . write) (string before *> parser <* string after)

joined :: String -> Format a -> Format b -> Format (a, b)
joined separator first second = Format
  (\(a, b) -> (\x y -> x ++ separator ++ y) <$> formatShowM first a <*> formatShowM second b)
  ((,) <$> formatReadP first <* string separator <*> formatReadP second)

triple :: String -> Format a -> Format b -> Format c -> Format (a, b, c)
triple separator first second third =
  renamed (\(a, (b, c)) -> (a, b, c)) (\(a, b, c) -> (a, (b, c))) (joined separator first (joined separator second third))

dash, colon :: FormatExtension -> String
dash extension = case extension of { ExtendedFormat -> "-"; BasicFormat -> "" }
colon extension = case extension of { ExtendedFormat -> ":"; BasicFormat -> "" }

-- | It reads exactly so many digits.
natural :: (Integral n, Read n, Show n) => Int -> Format n
natural size = Format (\n -> padded size '0' n <$ guard (n >= 0)) (read <$> count size (satisfy isDigit))

unbounded :: (Integral n, Read n, Show n) => Format n
unbounded = Format (\n -> show n <$ guard (n >= 0)) (read <$> munch1 isDigit)

-- | With the sign that a number gets if it is not negative.
signed :: (Num n, Ord n) => String -> Format n -> Format n
signed plus format = Format
  (\n -> ((if n < 0 then "-" else plus) ++) <$> formatShowM format (abs n))
  ((string plus *> formatReadP format) +++ (char '-' *> (negate <$> formatReadP format)))

decimal :: Format Integer -> Format Pico
decimal whole = Format
  (\x -> (++ dropWhile (/= '.') (showFixed True x)) <$> formatShowM whole (floor x))
  ((+) . fromInteger <$> formatReadP whole <*> option 0 (satisfy (`elem` ".,") *> (fraction <$> munch1 isDigit)))
  where fraction digits = MkFixed (read (take 12 (digits ++ repeat '0')))

-- Dates

yearFormat, centuryFormat :: Format Integer
yearFormat = signed "" (natural 4)
centuryFormat = signed "" (natural 2)

expandedYearFormat, expandedCenturyFormat :: Int -> Format Integer
expandedYearFormat = signed "+" . natural
expandedCenturyFormat = expandedYearFormat

yearMonthFormat :: Format (Integer, Int)
yearMonthFormat = joined "-" yearFormat (natural 2)

expandedYearMonthFormat :: Int -> Format (Integer, Int)
expandedYearMonthFormat size = joined "-" (expandedYearFormat size) (natural 2)

calendarWith, ordinalWith, weekDateWith :: Format Integer -> FormatExtension -> Format Day
calendarWith year extension =
  through (\(y, m, d) -> fromDateValid gregorian y m d) (Just . toDate gregorian) (triple (dash extension) year (natural 2) (natural 2))
ordinalWith year extension = through (uncurry fromOrdinalDateValid) (Just . toOrdinalDate) (joined (dash extension) year (natural 3))
weekDateWith year extension =
  through (\(y, w, d) -> fromWeekDateValid y w d) (Just . toWeekDate) (triple (dash extension) year weekNumber (natural 1))

weekNumber :: Format Int
weekNumber = enclosed "W" "" (natural 2)

calendarFormat, ordinalDateFormat, weekDateFormat :: FormatExtension -> Format Day
calendarFormat = calendarWith yearFormat
ordinalDateFormat = ordinalWith yearFormat
weekDateFormat = weekDateWith yearFormat

expandedCalendarFormat, expandedOrdinalDateFormat, expandedWeekDateFormat :: Int -> FormatExtension -> Format Day
expandedCalendarFormat = calendarWith . expandedYearFormat
expandedOrdinalDateFormat = ordinalWith . expandedYearFormat
expandedWeekDateFormat = weekDateWith . expandedYearFormat

yearWeekFormat :: FormatExtension -> Format (Integer, Int)
yearWeekFormat extension = joined (dash extension) yearFormat weekNumber

expandedYearWeekFormat :: Int -> FormatExtension -> Format (Integer, Int)
expandedYearWeekFormat size extension = joined (dash extension) (expandedYearFormat size) weekNumber

-- Times

-- | The standard also allows 24:00:00.
isoMakeTimeOfDayValid :: Int -> Int -> Pico -> Maybe TimeOfDay
isoMakeTimeOfDayValid 24 0 0 = Just (TimeOfDay 24 0 0)
isoMakeTimeOfDayValid hour minute second = makeTimeOfDayValid hour minute second

timeOfDayFormat, hourMinuteFormat :: FormatExtension -> Format TimeOfDay
timeOfDayFormat extension = through (\(h, m, s) -> isoMakeTimeOfDayValid h m s) (\(TimeOfDay h m s) -> Just (h, m, s))
  (triple (colon extension) (natural 2) (natural 2) (decimal (natural 2)))
hourMinuteFormat extension = through
  (\(hour, minutes) -> fromSeconds (3600 * fromInteger hour + 60 * minutes))
  (\(TimeOfDay hour minute second) -> Just (toInteger hour, fromIntegral minute + second / 60))
  (joined (colon extension) (natural 2) (decimal (natural 2)))

hourFormat :: Format TimeOfDay
hourFormat = through (fromSeconds . (3600 *)) (Just . (/ 3600) . nominalDiffTimeToSeconds . daysAndTimeOfDayToTime 0) (decimal (natural 2))

fromSeconds :: Pico -> Maybe TimeOfDay
fromSeconds 86400 = Just (TimeOfDay 24 0 0)
fromSeconds seconds = timeToTimeOfDay (MkDiffTime seconds) <$ guard (seconds < 86400)

withTimeDesignator, withUTCDesignator :: Format t -> Format t
withTimeDesignator = enclosed "T" ""
withUTCDesignator = enclosed "" "Z"

timeOffsetFormat :: FormatExtension -> Format TimeZone
timeOffsetFormat extension = renamed minutesToTimeZone timeZoneMinutes (signed "+" minutes)
  where
    both = renamed (\(h, m) -> 60 * h + m) (`divMod` 60) (joined (colon extension) (natural 2) (natural 2))
    minutes = both { formatReadP = formatReadP both +++ ((60 *) <$> formatReadP (natural 2)) }

timeOfDayAndOffsetFormat :: FormatExtension -> Format (TimeOfDay, TimeZone)
timeOfDayAndOffsetFormat extension = timeAndOffsetFormat (timeOfDayFormat extension) extension

timeAndOffsetFormat :: Format t -> FormatExtension -> Format (t, TimeZone)
timeAndOffsetFormat time = joined "" time . timeOffsetFormat

dayAndTimeFormat :: Format Day -> Format time -> Format (Day, time)
dayAndTimeFormat = joined "T"

localTimeFormat :: Format Day -> Format TimeOfDay -> Format LocalTime
localTimeFormat day = renamed (uncurry LocalTime) (\(LocalTime d t) -> (d, t)) . dayAndTimeFormat day

zonedTimeFormat :: Format Day -> Format TimeOfDay -> FormatExtension -> Format ZonedTime
zonedTimeFormat day time = renamed (uncurry ZonedTime) (\(ZonedTime l z) -> (l, z)) . timeAndOffsetFormat (localTimeFormat day time)

utcTimeFormat :: Format Day -> Format TimeOfDay -> Format UTCTime
utcTimeFormat day = renamed (localTimeToUTC utc) (utcToLocalTime utc) . withUTCDesignator . localTimeFormat day

-- Durations and intervals

-- | A number and its unit, both of which are left out for zero.
amount :: (Eq n, Num n) => String -> Format n -> Format n
amount unit = orNothing 0 . enclosed "" unit

orNothing :: Eq a => a -> Format a -> Format a
orNothing none (Format write parser) = Format (\x -> if x == none then Just "" else write x) (option none parser)

-- | A duration of nothing has a text of its own.
orZero :: (Eq a, Monoid a) => Format a -> Format a
orZero format = format { formatShowM = \x -> if x == mempty then Just "P0D" else formatShowM format x }

dateAmounts :: Format CalendarDiffDays
dateAmounts = renamed
  (\((years, months), (weeks, days)) -> CalendarDiffDays (12 * years + months) (7 * weeks + days))
  (\(CalendarDiffDays months days) -> (months `quotRem` 12, (0, days)))
  (joined "" (joined "" (whole "Y") (whole "M")) (joined "" (whole "W") (whole "D")))
  where whole unit = amount unit unbounded

withTime :: Format (CalendarDiffDays, (Int, Int, Pico)) -> Format CalendarDiffTime
withTime = renamed
  (\(CalendarDiffDays months days, (h, m, s)) -> CalendarDiffTime months (daysAndTimeOfDayToTime days (TimeOfDay h m s)))
  (\(CalendarDiffTime months time) -> case timeToDaysAndTimeOfDay time of
    (days, TimeOfDay h m s) -> (CalendarDiffDays months days, (h, m, s)))

durationDaysFormat :: Format CalendarDiffDays
durationDaysFormat = orZero (enclosed "P" "" dateAmounts)

durationTimeFormat :: Format CalendarDiffTime
durationTimeFormat = orZero (enclosed "P" "" (withTime (joined "" dateAmounts (orNothing (0, 0, 0) (withTimeDesignator times)))))
  where times = triple "" (amount "H" unbounded) (amount "M" unbounded) (amount "S" (decimal unbounded))

alternativeDurationDaysFormat :: FormatExtension -> Format CalendarDiffDays
alternativeDurationDaysFormat extension = enclosed "P" "" $ renamed
  (\(years, months, days) -> CalendarDiffDays (12 * years + months) days)
  (\(CalendarDiffDays months days) -> (months `quot` 12, months `rem` 12, days))
  (triple (dash extension) (natural 4) (upTo 12 (natural 2)) (upTo 30 (natural 2)))

alternativeDurationTimeFormat :: FormatExtension -> Format CalendarDiffTime
alternativeDurationTimeFormat extension = withTime $ joined "T" (alternativeDurationDaysFormat extension) $
  triple (colon extension) (upTo 24 (natural 2)) (upTo 60 (natural 2)) (upTo 60 (decimal (natural 2)))

upTo :: (Ord n, Num n) => n -> Format n -> Format n
upTo most = through (within 0 most) (within 0 most)

intervalFormat :: Format a -> Format b -> Format (a, b)
intervalFormat = joined "/"

recurringIntervalFormat :: Format a -> Format b -> Format (Int, a, b)
recurringIntervalFormat = triple "/" (enclosed "R" "" unbounded)

class ISO8601 t where
  iso8601Format :: Format t

iso8601Show :: ISO8601 t => t -> String
iso8601Show = formatShow iso8601Format

iso8601ParseM :: (MonadFail m, ISO8601 t) => String -> m t
iso8601ParseM = formatParseM iso8601Format

instance ISO8601 Day where iso8601Format = calendarFormat ExtendedFormat
instance ISO8601 TimeOfDay where iso8601Format = timeOfDayFormat ExtendedFormat
instance ISO8601 TimeZone where iso8601Format = timeOffsetFormat ExtendedFormat
instance ISO8601 LocalTime where iso8601Format = localTimeFormat iso8601Format iso8601Format
instance ISO8601 ZonedTime where iso8601Format = zonedTimeFormat iso8601Format iso8601Format ExtendedFormat
instance ISO8601 UTCTime where iso8601Format = utcTimeFormat iso8601Format iso8601Format
instance ISO8601 CalendarDiffDays where iso8601Format = durationDaysFormat
instance ISO8601 CalendarDiffTime where iso8601Format = durationTimeFormat
