{-# LANGUAGE ScopedTypeVariables #-}
-- | Reads times by the directives that write them. The text is first cut into fields, each under its
-- directive's letter, and a value is then built from those. Case does not matter.
module Lazyvm.Time.Parse (ParseTime, parseTimeM, parseTimeMultipleM, parseTimeOrError, readSTime, readPTime) where

import Control.Applicative ((<|>))
import Control.Monad (foldM, guard, when)
import Data.Char (isAlpha, isDigit, isSpace, toUpper)
import Data.Fixed (Fixed (..), Pico)
import Data.List (elemIndex, find)
import Data.Maybe (fromMaybe)
import Data.Time.Calendar.Month
import Data.Time.Calendar.OrdinalDate
import Data.Time.Calendar.WeekDate
import Lazyvm.Time.Clock
import Lazyvm.Time.Day
import Lazyvm.Time.Local
import Lazyvm.Time.Locale
import Text.ParserCombinators.ReadP

type Fields = [(Char, String)]

-- | Instants and durations have different directives.
data Reading t = Instant (TimeLocale -> Fields -> Maybe t) | Duration (Fields -> Maybe t)

class ParseTime t where
  reading :: Reading t

parseTimeM :: (MonadFail m, ParseTime t) => Bool -> TimeLocale -> String -> String -> m t
parseTimeM allowsSpace names layout text = parseTimeMultipleM allowsSpace names [(layout, text)]

parseTimeMultipleM :: (MonadFail m, ParseTime t) => Bool -> TimeLocale -> [(String, String)] -> m t
parseTimeMultipleM allowsSpace names parts = case parses allowsSpace names parts of
  [time] -> return time
  found -> fail ("parseTimeM: " ++ complaint found ++ concatMap (show . snd) (take 1 parts))

parseTimeOrError :: ParseTime t => Bool -> TimeLocale -> String -> String -> t
parseTimeOrError allowsSpace names layout text = case parses allowsSpace names [(layout, text)] of
  [time] -> time
  found -> error ("parseTimeOrError: " ++ complaint found ++ show text)

complaint :: [t] -> String
complaint found = if null found then "no parse of " else "multiple parses of "

parses :: forall t. ParseTime t => Bool -> TimeLocale -> [(String, String)] -> [t]
parses allowsSpace names parts = [time | found <- mapM whole parts, Just time <- [build names (concat found)]]
  where
    whole (layout, text) = map fst (readP_to_S (spaced allowsSpace (fields (reading :: Reading t) names layout) <* end) text)
    end = when allowsSpace skipSpaces >> eof

readPTime :: forall t. ParseTime t => Bool -> TimeLocale -> String -> ReadP t
readPTime allowsSpace names layout = spaced allowsSpace (fields (reading :: Reading t) names layout >>= maybe pfail return . build names)

readSTime :: ParseTime t => Bool -> TimeLocale -> String -> ReadS t
readSTime allowsSpace names = readP_to_S . readPTime allowsSpace names

spaced :: Bool -> ReadP a -> ReadP a
spaced allowsSpace parser = if allowsSpace then (skipSpaces >> parser) <++ parser else parser

build :: ParseTime t => TimeLocale -> Fields -> Maybe t
build names = case reading of
  Instant make -> make names
  Duration make -> make

-- Cutting the text

fields :: Reading t -> TimeLocale -> String -> ReadP Fields
fields sort names = go
  where
    go ('%' : c : rest) | c `elem` "-_0" = modified (Just c) rest
    go ('%' : rest) = modified Nothing rest
    go (c : rest)
      | isSpace c = satisfy isSpace >> when (not (any isSpace (take 1 rest))) skipSpaces >> go rest
      | otherwise = anyCase [c] >> go rest
    go [] = return []
    modified flag ('E' : rest) = modified flag rest
    modified _ ('%' : rest) = char '%' >> go rest
    modified flag (c : rest) = case sort of
      Instant _
        | Just layout <- composite c -> go (layout names ++ rest)
        | otherwise -> field c (instantField names flag c) rest
      Duration _ -> field c (durationField flag c) rest
    modified _ [] = return []
    field c parser rest = (:) . (,) c <$> parser <*> go rest
    composite c = dateLayout c <|> timeLayout c <|> lookup c [('c', dateTimeFmt), ('h', const "%b")]

anyCase :: String -> ReadP String
anyCase = mapM (\wanted -> satisfy ((== toUpper wanted) . toUpper))

-- | Padding with zeros means exactly so many digits.
digits :: Char -> Int -> ReadP String
digits '0' size = count size (satisfy isDigit)
digits _ _ = skipSpaces >> many1 (satisfy isDigit)

signed :: ReadP String -> ReadP String
signed parser = (++) <$> option "" (string "-") <*> parser

instantField :: TimeLocale -> Maybe Char -> Char -> ReadP String
instantField names flag c
  | c `elem` "YG" = signed (number '_' 4)
  | c `elem` "Cf" = signed (number '_' 2)
  | c `elem` "ygmdVUWHIMS" = number '0' 2
  | c `elem` "ekl" = number '_' 2
  | otherwise = case c of
      'j' -> number '0' 3
      'u' -> oneOf (map pure "1234567")
      'w' -> oneOf (map pure "0123456")
      'B' -> oneOf (map fst (months names))
      'b' -> oneOf (map snd (months names))
      'A' -> oneOf (map fst (wDays names))
      'a' -> oneOf (map snd (wDays names))
      'q' -> number '-' 12
      'Q' -> (char '.' >> munch isDigit) <++ return ""
      's' -> signed (munch1 isDigit)
      'z' -> offset
      'Z' -> munch1 isAlpha <++ offset
      _ | c `elem` "pP" -> oneOf [fst (amPm names), snd (amPm names)]
        | otherwise -> pfail
  where
    number usual = digits (fromMaybe usual flag)
    oneOf = choice . map anyCase
    offset = concat <$> sequence [string "+" +++ string "-", digits '0' 2 <* optional (char ':'), digits '0' 2]

durationField :: Maybe Char -> Char -> ReadP String
durationField flag c
  | c `elem` "ybwdhm" = signed (number 0)
  | c `elem` "BHM" = signed (number 2)
  | c == 'D' = signed (number 1)
  | c == 's' = signed (decimal 0)
  | c == 'S' = signed (decimal 2)
  | otherwise = pfail
  where
    number = digits (fromMaybe '-' flag)
    decimal size = (++) <$> number size <*> option "" ((:) <$> char '.' <*> munch1 isDigit)

-- Building values

-- | The last field under one of these letters.
latest :: String -> Fields -> Maybe (Char, String)
latest letters = find ((`elem` letters) . fst) . reverse

numberOf :: Read n => String -> Fields -> Maybe n
numberOf letters = fmap (read . snd) . latest letters

placeAmong :: [String] -> String -> Maybe Int
placeAmong names name = elemIndex (map toUpper name) (map (map toUpper) names)

-- | Two digits stand for a year from 1969 to 2068.
yearOf :: Fields -> Year
yearOf found = 100 * fromMaybe (if inCentury >= 69 then 19 else 20) century + inCentury
  where
    inCentury = maybe 70 (`mod` 100) (numberOf "YGyg" found)
    century = (\(c, text) -> if c `elem` "YG" then read text `div` 100 else read text) <$> latest "YGCf" found

monthOf :: TimeLocale -> Fields -> Maybe MonthOfYear
monthOf names found = case latest "mBb" found of
  Nothing -> Just 1
  Just ('m', text) -> Just (read text)
  Just (c, text) -> succ <$> placeAmong (map (if c == 'B' then fst else snd) (months names)) text

-- | The first field that places a day in its year decides which others count.
dayOf :: TimeLocale -> Fields -> Maybe Day
dayOf names found = do
  guard (and [inRange c (read text) | (c, text) <- found, c `elem` "mdejVUW"])
  case find ((`elem` "mBbdejVUW") . fst) found of
    Just ('j', text) -> fromOrdinalDateValid year (read text)
    Just ('V', text) -> weekday >>= fromWeekDateValid year (read text)
    Just ('U', text) -> weekday >>= fromSundayStartWeekValid year (read text) . (`mod` 7)
    Just ('W', text) -> weekday >>= fromMondayStartWeekValid year (read text)
    _ -> monthOf names found >>= \month -> fromDateValid gregorian year month (fromMaybe 1 (numberOf "de" found))
  where
    year = yearOf found
    inRange :: Char -> Integer -> Bool
    inRange c n
      | c `elem` "UW" = n <= 53
      | otherwise = 1 <= n && n <= fromMaybe 31 (lookup c [('m', 12), ('j', 366), ('V', 53)])
    weekday = (\n -> (n - 1) `mod` 7 + 1) <$> case latest "uwAa" found of
      Nothing -> Just 4
      Just (c, text)
        | c `elem` "uw" -> Just (read text)
        | otherwise -> placeAmong (map (if c == 'A' then fst else snd) (wDays names)) text

timeOf :: TimeLocale -> Fields -> Maybe TimeOfDay
timeOf names = foldM set midnight
  where
    set time@(TimeOfDay hour _ second) (c, text)
      | c `elem` "Hk" = (\n -> time { todHour = n }) <$> ranged 0 23
      | c `elem` "Il" = (\n -> time { todHour = n }) <$> ranged 1 12
      | c == 'M' = (\n -> time { todMin = n }) <$> ranged 0 59
      | c == 'S' = (\n -> time { todSec = n }) <$> ranged 0 60
      | c == 'q' || c == 'Q' && not (null text) = Just time { todSec = fromInteger (floor second) + fraction c text }
      | c `elem` "pP" = (\half -> time { todHour = hour `mod` 12 + 12 * half }) <$> placeAmong [fst (amPm names), snd (amPm names)] text
      | otherwise = Just time
      where
        ranged :: Num n => Integer -> Integer -> Maybe n
        ranged least most = fromInteger <$> within least most (read text)

fraction :: Char -> String -> Pico
fraction c text = MkFixed (read (if c == 'q' then text else take 12 (text ++ repeat '0')))

zoneOf :: TimeLocale -> Fields -> Maybe TimeZone
zoneOf names = foldM set (minutesToTimeZone 0)
  where
    set zone ('z', text) = (\minutes -> zone { timeZoneMinutes = minutes }) <$> offset text
    set _ ('Z', text) = minutesToTimeZone <$> offset text <|> find ((== map toUpper text) . map toUpper . timeZoneName) known
    set zone _ = Just zone
    offset [sign, a, b, c, d] | sign `elem` "+-" = Just ((if sign == '-' then negate else id) (60 * read [a, b] + read [c, d]))
    offset _ = Nothing
    known = knownTimeZones names ++ utc : zipWith military "ZABCDEFGHIKLMNOPQRSTUVWXY" ([0 .. 12] ++ [-1, -2 ..])
    military letter hours = TimeZone (60 * hours) False [letter]

localOf :: TimeLocale -> Fields -> Maybe LocalTime
localOf names found = LocalTime <$> dayOf names found <*> timeOf names found

zonedOf :: TimeLocale -> Fields -> Maybe ZonedTime
zonedOf names found = do
  zoned@(ZonedTime local zone) <- ZonedTime <$> localOf names found <*> zoneOf names found
  let extra = snd (properFraction (todSec (localTimeOfDay local)) :: (Integer, Pico))
      since seconds = utcToZonedTime zone (posixSecondsToUTCTime (MkNominalDiffTime (fromInteger seconds + extra)))
  Just (maybe zoned since (numberOf "s" found))

-- | The sum of the fields that have a weight.
weighed :: (Read n, Num n) => [(String, n)] -> Fields -> n
weighed weights found = sum [weight * read text | (c, text) <- found, (letters, weight) <- weights, c `elem` letters]

monthsOf :: Fields -> Integer
monthsOf = weighed [("y", 12), ("bB", 1)]

secondsOf :: Fields -> NominalDiffTime
secondsOf = MkNominalDiffTime . weighed [("w", 604800), ("dD", 86400), ("hH", 3600), ("mM", 60), ("sS", 1)]

instance ParseTime Day where reading = Instant dayOf
instance ParseTime Month where reading = Instant (\names found -> monthOf names found >>= fromYearMonthValid (yearOf found))
instance ParseTime TimeOfDay where reading = Instant timeOf
instance ParseTime TimeZone where reading = Instant zoneOf
instance ParseTime LocalTime where reading = Instant localOf
instance ParseTime ZonedTime where reading = Instant zonedOf
instance ParseTime UTCTime where reading = Instant (\names -> fmap zonedTimeToUTC . zonedOf names)
instance ParseTime UniversalTime where reading = Instant (\names -> fmap (localTimeToUT1 0) . localOf names)
instance ParseTime NominalDiffTime where reading = Duration (Just . secondsOf)
instance ParseTime DiffTime where reading = Duration (Just . actual . secondsOf)
instance ParseTime CalendarDiffTime where reading = Duration (\found -> Just (CalendarDiffTime (monthsOf found) (secondsOf found)))

instance ParseTime CalendarDiffDays where
  reading = Duration (\found -> Just (CalendarDiffDays (monthsOf found) (weighed [("w", 7), ("dD", 1)] found)))

readsAs :: ParseTime t => String -> ReadS t
readsAs = readParen False . readSTime True defaultTimeLocale

instance Read Day where readsPrec _ = readsAs "%Y-%m-%d"
instance Read TimeOfDay where readsPrec _ = readsAs "%H:%M:%S%Q"
instance Read TimeZone where readsPrec _ = readsAs "%Z"
instance Read LocalTime where readsPrec _ = readsAs "%Y-%m-%d %H:%M:%S%Q"
instance Read UniversalTime where readsPrec _ = readsAs "%Y-%m-%d %H:%M:%S%Q"
instance Read ZonedTime where readsPrec _ = readsAs "%Y-%m-%d %H:%M:%S%Q %Z"

-- | The zone may be left out.
instance Read UTCTime where
  readsPrec _ text = [(localTimeToUTC zone local, rest) | (local, more) <- reads text, (zone, rest) <- reads more ++ [(utc, more)]]
