{-# LANGUAGE DeriveDataTypeable, GeneralizedNewtypeDeriving #-}
-- | Lengths of time, and instants in UTC.
module Lazyvm.Time.Clock where

import Control.DeepSeq (NFData (..))
import Data.Fixed (Fixed (..), Pico, divMod', showFixed)
import Lazyvm.Data (Data)
import Lazyvm.Time.Day

foreign import prim "sys.clock" readClock :: Int -> IO Int

newtype DiffTime = MkDiffTime Pico
  deriving (Eq, Ord, Enum, Num, Real, Fractional, RealFrac, Data)

-- | It takes no account of leap seconds.
newtype NominalDiffTime = MkNominalDiffTime Pico
  deriving (Eq, Ord, Enum, Num, Real, Fractional, RealFrac, Data)

instance NFData DiffTime where rnf time = time `seq` ()
instance NFData NominalDiffTime where rnf time = time `seq` ()
instance Show DiffTime where show (MkDiffTime seconds) = showFixed True seconds ++ "s"
instance Show NominalDiffTime where show (MkNominalDiffTime seconds) = showFixed True seconds ++ "s"
instance Read DiffTime where readsPrec _ text = [(MkDiffTime seconds, rest) | (seconds, 's' : rest) <- reads text]
instance Read NominalDiffTime where readsPrec _ text = [(nominal time, rest) | (time, rest) <- reads text]

nominal :: DiffTime -> NominalDiffTime
nominal (MkDiffTime seconds) = MkNominalDiffTime seconds

actual :: NominalDiffTime -> DiffTime
actual (MkNominalDiffTime seconds) = MkDiffTime seconds

secondsToDiffTime, picosecondsToDiffTime :: Integer -> DiffTime
secondsToDiffTime = fromInteger
picosecondsToDiffTime = MkDiffTime . MkFixed

diffTimeToPicoseconds :: DiffTime -> Integer
diffTimeToPicoseconds (MkDiffTime (MkFixed picoseconds)) = picoseconds

secondsToNominalDiffTime :: Pico -> NominalDiffTime
secondsToNominalDiffTime = MkNominalDiffTime

nominalDiffTimeToSeconds :: NominalDiffTime -> Pico
nominalDiffTimeToSeconds (MkNominalDiffTime seconds) = seconds

nominalDay, posixDayLength :: NominalDiffTime
nominalDay = 86400
posixDayLength = nominalDay

getTime_resolution :: DiffTime
getTime_resolution = 1e-9

data UTCTime = UTCTime { utctDay :: Day, utctDayTime :: DiffTime }
  deriving (Eq, Ord, Data)

instance NFData UTCTime where rnf (UTCTime day time) = rnf day `seq` rnf time
instance Show UTCTime where show (UTCTime day time) = show day ++ ' ' : show (timeToTimeOfDay time) ++ " UTC"

type POSIXTime = NominalDiffTime

systemEpochDay :: Day
systemEpochDay = ModifiedJulianDay 40587

posixSecondsToUTCTime :: POSIXTime -> UTCTime
posixSecondsToUTCTime (MkNominalDiffTime (MkFixed picoseconds)) = UTCTime (addDays days systemEpochDay) (picosecondsToDiffTime left)
  where (days, left) = picoseconds `divMod` 86400000000000000

utcTimeToPOSIXSeconds :: UTCTime -> POSIXTime
utcTimeToPOSIXSeconds (UTCTime day time) = fromInteger (86400 * diffDays day systemEpochDay) + min nominalDay (nominal time)

addUTCTime :: NominalDiffTime -> UTCTime -> UTCTime
addUTCTime offset time = posixSecondsToUTCTime (offset + utcTimeToPOSIXSeconds time)

diffUTCTime :: UTCTime -> UTCTime -> NominalDiffTime
diffUTCTime a b = utcTimeToPOSIXSeconds a - utcTimeToPOSIXSeconds b

-- | From seconds and nanoseconds.
fromTimespec :: Int -> Int -> POSIXTime
fromTimespec seconds nanoseconds = nominal (picosecondsToDiffTime (1000 * (1000000000 * toInteger seconds + toInteger nanoseconds)))

toTimespec :: POSIXTime -> (Int, Int)
toTimespec time = (fromInteger seconds, fromInteger nanoseconds)
  where (seconds, nanoseconds) = (diffTimeToPicoseconds (actual time) `div` 1000) `divMod` 1000000000

getPOSIXTime :: IO POSIXTime
getPOSIXTime = fromTimespec 0 <$> readClock 2

getCurrentTime :: IO UTCTime
getCurrentTime = posixSecondsToUTCTime <$> getPOSIXTime

-- | Days by the Earth's rotation.
newtype UniversalTime = ModJulianDate { getModJulianDate :: Rational }
  deriving (Eq, Ord, NFData, Data)

data TimeOfDay = TimeOfDay { todHour :: Int, todMin :: Int, todSec :: Pico }
  deriving (Eq, Ord, Data)

instance NFData TimeOfDay where rnf (TimeOfDay hour minute second) = hour `seq` minute `seq` second `seq` ()

instance Show TimeOfDay where
  show (TimeOfDay hour minute second) =
    padded 2 '0' hour ++ ':' : padded 2 '0' minute ++ ':' : ['0' | second < 10] ++ showFixed True second

-- | What is past a whole day makes its last minute longer.
timeToTimeOfDay :: DiffTime -> TimeOfDay
timeToTimeOfDay (MkDiffTime seconds)
  | seconds >= 86400 = TimeOfDay 23 59 (seconds - 86340)
  | otherwise = let (minutes, second) = divMod' seconds 60 in TimeOfDay (minutes `div` 60) (minutes `mod` 60) second

timeOfDayToTime :: TimeOfDay -> DiffTime
timeOfDayToTime (TimeOfDay hour minute second) = MkDiffTime (fromIntegral (3600 * hour + 60 * minute) + second)
