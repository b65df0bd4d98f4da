-- | Writes times by directives like those of C's @strftime@.
module Lazyvm.Time.Format (FormatTime, formatTime) where

import Control.Applicative ((<|>))
import Data.Char (isDigit, toLower, toUpper)
import Data.Fixed (Pico, showFixed)
import Data.Maybe (fromMaybe, isJust)
import Data.Time.Calendar.Month (Month)
import Data.Time.Calendar.OrdinalDate
import Data.Time.Calendar.WeekDate
import Lazyvm.Time.Clock
import Lazyvm.Time.Day
import Lazyvm.Time.Local
import Lazyvm.Time.Locale

-- | What stands between a @%@ and its letter.
data Style = Style { locale :: TimeLocale, flag :: Maybe Char, width :: Maybe Int, isAlternate :: Bool }

class FormatTime t where
  directive :: Style -> Char -> t -> Maybe String

formatTime :: FormatTime t => TimeLocale -> String -> t -> String
formatTime names layout time = go layout
  where
    go ('%' : rest) = fromMaybe ('%' : go rest) (flagged id Nothing rest)
    go (c : rest) = c : go rest
    go [] = []
    flagged recase padding text = case text of
      '^' : rest -> flagged (map toUpper) padding rest
      '#' : rest -> flagged (map toLower) padding rest
      c : rest | c `elem` "-_0" -> flagged recase (Just c) rest
      _ -> let (digits, rest) = span isDigit text
               style = Style names padding (if null digits then Nothing else Just (read digits))
           in case rest of
             'E' : c : more -> letter recase (style True) c more
             c : more -> letter recase (style False) c more
             [] -> Nothing
    letter recase style c rest = (\text -> recase text ++ go rest) <$> case c of
      '%' -> word style "%"
      't' -> word style "\t"
      'n' -> word style "\n"
      _ -> directive style c time <|> Just ""

-- Padding

-- | Whether a field is padded when no flag or width asks for it.
data Habit = Padded | Bare
  deriving Eq

-- | The width and the filler of a field, given its own. With 'isExact' a smaller width counts too.
padding :: Bool -> Habit -> Int -> Char -> Style -> Maybe (Int, Char)
padding isExact habit usual filler style
  | isJust (width style) || maybe (habit == Padded) (/= '-') (flag style) = Just (chosen, maybe filler fill (flag style))
  | otherwise = Nothing
  where
    chosen = maybe usual (if isExact || flag style == Just '-' then id else max usual) (width style)
    fill c = if c == '0' then '0' else ' '

number :: (Integral n, Show n) => Habit -> Int -> Char -> Style -> n -> Maybe String
number habit usual filler style = Just . maybe show (uncurry padded) (padding False habit usual filler style)

twoDigits :: (Integral n, Show n) => Style -> n -> Maybe String
twoDigits = number Padded 2 '0'

word :: Style -> String -> Maybe String
word style = Just . maybe id (uncurry padLeft) (padding False Bare 1 ' ' style)

nested :: FormatTime t => Style -> t -> (TimeLocale -> String) -> Maybe String
nested style time layout = word style (formatTime (locale style) (layout (locale style)) time)

-- | The digits after the point, cut or filled to a width.
decimals :: Maybe (Int, Char) -> Pico -> String
decimals field = maybe id (\(count, filler) -> take count . (++ repeat filler)) field . drop 1 . dropWhile (/= '.') . showFixed True

pointed :: String -> String
pointed digits = if null digits then "" else '.' : digits

-- Dates

-- | The directives for a year, a year of its century, and a century.
yearBy :: String -> Style -> Char -> Year -> Maybe String
yearBy letters style c year = lookup c (zip letters parts) >>= id
  where parts = [number Bare 4 '0' style year, twoDigits style (year `mod` 100), number Bare 2 '0' style (year `div` 100)]

monthBy :: Style -> Char -> MonthOfYear -> Maybe String
monthBy style c month
  | c == 'm' = twoDigits style month
  | c == 'B' = word style full
  | c == 'b' || c == 'h' = word style short
  | otherwise = Nothing
  where (full, short) = months (locale style) !! (month - 1)

instance FormatTime DayOfWeek where
  directive style c day = case c of
    'u' -> number Padded 1 '0' style (fromEnum day)
    'w' -> number Padded 1 '0' style fromSunday
    'A' -> word style (fst (wDays (locale style) !! fromSunday))
    'a' -> word style (snd (wDays (locale style) !! fromSunday))
    _ -> Nothing
    where fromSunday = fromEnum day `mod` 7

instance FormatTime Month where
  directive style c period = yearBy "YyC" style c year <|> monthBy style c month
    where (year, month, _) = toDate gregorian (periodFirstDay period)

instance FormatTime Day where
  directive style c day = case c of
    'd' -> twoDigits style dayOfMonth
    'e' -> number Padded 2 ' ' style dayOfMonth
    'j' -> number Padded 3 '0' style (snd (toOrdinalDate day))
    'V' -> twoDigits style week
    'U' -> twoDigits style (fst (sundayStartWeek day))
    'W' -> twoDigits style (fst (mondayStartWeek day))
    _ -> yearBy "YyC" style c year <|> monthBy style c month <|> yearBy "Ggf" style c weekYear
      <|> directive style c (dayOfWeek day) <|> (dateLayout c >>= nested style day)
    where
      (year, month, dayOfMonth) = toDate gregorian day
      (weekYear, week, _) = toWeekDate day

-- Times

instance FormatTime TimeOfDay where
  directive style c time@(TimeOfDay hour minute second) = case c of
    'H' -> twoDigits style hour
    'k' -> number Padded 2 ' ' style hour
    'I' -> twoDigits style onDial
    'l' -> number Padded 2 ' ' style onDial
    'M' -> twoDigits style minute
    'S' -> twoDigits style (floor second :: Int)
    'q' -> Just (decimals (padding True Padded 12 '0' style) second)
    'Q' -> Just (pointed (decimals (padding True Bare 12 '0' style) second))
    'p' -> word style half
    'P' -> word style (map toLower half)
    _ -> timeLayout c >>= nested style time
    where
      onDial = (hour - 1) `mod` 12 + 1
      half = (if hour < 12 then fst else snd) (amPm (locale style))

instance FormatTime TimeZone where
  directive style c zone
    | c == 'Z' && not (null (timeZoneName zone)) = word style (timeZoneName zone)
    | c == 'Z' || c == 'z' = Just (uncurry (showOffset (isAlternate style)) (fromMaybe (0, ' ') field) zone)
    | otherwise = Nothing
    where field = padding False Padded (if isAlternate style then 5 else 4) '0' style

instance FormatTime LocalTime where
  directive style 'c' local = nested style local dateTimeFmt
  directive style c (LocalTime day time) = directive style c day <|> directive style c time

instance FormatTime ZonedTime where
  directive style 'c' zoned = nested style zoned dateTimeFmt
  directive style 's' zoned = number Padded 1 '0' style (floor (utcTimeToPOSIXSeconds (zonedTimeToUTC zoned)) :: Integer)
  directive style c (ZonedTime local zone) = directive style c local <|> directive style c zone

instance FormatTime UTCTime where directive style c = directive style c . utcToZonedTime utc
instance FormatTime UniversalTime where directive style c = directive style c . ut1ToLocalTime 0

-- Durations

-- | A capital letter gives only what the next larger unit leaves.
daysBy, monthsBy :: Style -> Char -> Integer -> Maybe String
daysBy style c days = lookup c [('w', days `quot` 7), ('d', days), ('D', days `rem` 7)] >>= number Bare 1 '0' style
monthsBy style 'B' count = number Bare 2 '0' style (count `rem` 12)
monthsBy style c count = lookup c [('y', count `quot` 12), ('b', count)] >>= number Bare 1 '0' style

instance FormatTime NominalDiffTime where
  directive style c (MkNominalDiffTime seconds) = case c of
    'h' -> whole (count 3600)
    'H' -> part (count 3600 `rem` 24)
    'm' -> whole (count 60)
    'M' -> part (count 60 `rem` 60)
    's' | isAlternate style -> Just (exact 0 seconds)
        | otherwise -> whole (count 1)
    'S' | isAlternate style -> Just (exact 2 (seconds - fromInteger (60 * count 60)))
        | otherwise -> part (count 1 `rem` 60)
    _ -> daysBy style c (count 86400)
    where
      count unit = truncate seconds `quot` unit
      whole = number Bare 1 '0' style
      part = number Bare 2 '0' style
      field = padding True Bare 12 '0' style
      exact digits x
        | x < 0 = '-' : exact digits (negate x)
        | otherwise = maybe show (padded digits . snd) field (truncate x :: Integer) ++ pointed (decimals field x)

instance FormatTime DiffTime where directive style c = directive style c . nominal

instance FormatTime CalendarDiffDays where
  directive style c (CalendarDiffDays count days) = monthsBy style c count <|> daysBy style c days

instance FormatTime CalendarDiffTime where
  directive style c (CalendarDiffTime count time) = monthsBy style c count <|> directive style c time
