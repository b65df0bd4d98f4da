-- | The words and the layouts of dates in a language, and the directives that stand for layouts.
module Lazyvm.Time.Locale where

import Lazyvm.Time.Local

-- | Each name comes in full and short. The week starts with Sunday.
data TimeLocale = TimeLocale
  { wDays, months :: [(String, String)]
  , amPm :: (String, String)
  , dateTimeFmt, dateFmt, timeFmt, time12Fmt :: String
  , knownTimeZones :: [TimeZone]
  }
  deriving (Eq, Ord, Show)

defaultTimeLocale :: TimeLocale
defaultTimeLocale = TimeLocale
  { wDays = named "Sunday Monday Tuesday Wednesday Thursday Friday Saturday"
  , months = named "January February March April May June July August September October November December"
  , amPm = ("AM", "PM")
  , dateTimeFmt = "%a %b %e %H:%M:%S %Z %Y"
  , dateFmt = "%m/%d/%y"
  , timeFmt = "%H:%M:%S"
  , time12Fmt = "%I:%M:%S %p"
  , knownTimeZones = [TimeZone 0 False "UT", TimeZone 0 False "GMT"] ++ concat (zipWith american "ECMP" [-5, -6 ..])
  }
  where
    named = map (\name -> (name, take 3 name)) . words
    american letter hours = [TimeZone (60 * hours) False (letter : "ST"), TimeZone (60 * hours + 60) True (letter : "DT")]

iso8601DateFormat :: Maybe String -> String
iso8601DateFormat time = "%Y-%m-%d" ++ maybe "" ('T' :) time

rfc822DateFormat :: String
rfc822DateFormat = "%a, %_d %b %Y %H:%M:%S %Z"

dateLayout, timeLayout :: Char -> Maybe (TimeLocale -> String)
dateLayout letter = lookup letter [('D', const "%m/%d/%y"), ('F', const "%Y-%m-%d"), ('x', dateFmt)]
timeLayout letter = lookup letter [('R', const "%H:%M"), ('T', const "%H:%M:%S"), ('X', timeFmt), ('r', time12Fmt)]
