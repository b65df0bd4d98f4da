-- | The clocks and calendar of @time.h@, with the numbers and structures of Linux. See Note [Calling C].
module Lazyvm.Foreign.Time where

import Control.Monad (unless)
import Data.IORef
import Data.Int (Int32, Int64)
import Data.Time.Calendar
import Foreign.C.String (CString, newCString)
import Foreign.Marshal.Array (peekArray, pokeArray)
import Foreign.Storable
import Lazyvm.Base (Bytes, unpackString)
import Lazyvm.Foreign.Errno
import Lazyvm.Foreign.Pointer (Ptr, isNull)
import Lazyvm.Mutable (unsafePerformIO)

foreign import prim "sys.clock" readClock :: Int -> IO Int64
foreign import prim "sys.time_zone" zoneCode :: Int64 -> IO (Int64, Bytes)

c_CLOCK_REALTIME, c_CLOCK_MONOTONIC, c_CLOCK_PROCESS_CPUTIME_ID, c_CLOCK_THREAD_CPUTIME_ID :: Int32
c_CLOCK_REALTIME = 0
c_CLOCK_MONOTONIC = 1
c_CLOCK_PROCESS_CPUTIME_ID = 2
c_CLOCK_THREAD_CPUTIME_ID = 3

c_CLOCK_MONOTONIC_RAW, c_CLOCK_REALTIME_COARSE, c_CLOCK_MONOTONIC_COARSE, c_CLOCK_BOOTTIME :: Int32
c_CLOCK_MONOTONIC_RAW = 4
c_CLOCK_REALTIME_COARSE = 5
c_CLOCK_MONOTONIC_COARSE = 6
c_CLOCK_BOOTTIME = 7

c_clock_gettime, c_clock_getres :: Int32 -> Ptr Int64 -> IO Int32
c_clock_gettime = storeTime readClock
c_clock_getres = storeTime (\_ -> return 1)

-- | Takes the function from one of the machine's three clocks to some nanoseconds.
storeTime :: (Int -> IO Int64) -> Int32 -> Ptr Int64 -> IO Int32
storeTime measure clock target = case lookup clock (zip [0 ..] [2, 1, 0, 0, 1, 2, 1, 1]) of
  Nothing -> (-1) <$ writeIORef errnoVariable 22
  Just ours -> measure ours >>= \time -> case divMod time 1000000000 of
    (seconds, rest) -> 0 <$ unless (isNull target) (pokeArray target [seconds, rest])

-- | old-time has these and the two conversions under a prefix.
c_gettimeofday, c___hscore_gettimeofday :: Ptr Int64 -> Ptr () -> IO Int32
c_gettimeofday target _ = readClock 2 >>= \time -> case divMod (time `div` 1000) 1000000 of
  (seconds, rest) -> 0 <$ unless (isNull target) (pokeArray target [seconds, rest])
c___hscore_gettimeofday = c_gettimeofday

c_time :: Ptr Int64 -> IO Int64
c_time target = (`div` 1000000000) <$> readClock 2 >>= \now -> now <$ unless (isNull target) (poke target now)

-- The calendar. A @struct tm@ is nine of @int@, the zone's offset, and its name.

data Zone = Zone { offset :: Int64, isSummer :: Bool, zoneName :: String }

zoneAt :: Int64 -> IO Zone
zoneAt time = (\(code, name) -> Zone (code `div` 2) (odd code) (unpackString name)) <$> zoneCode time

-- | The names that have been given out, which are never freed.
zoneNames :: IORef [(String, CString)]
zoneNames = unsafePerformIO (newIORef [])
{-# NOINLINE zoneNames #-}

epoch :: Day
epoch = fromGregorian 1970 1 1

storeDate :: Ptr Int32 -> Int64 -> Zone -> IO (Ptr Int32)
storeDate target time zone = do
  pokeArray target $ map fromIntegral
    [ seconds `mod` 60, seconds `div` 60 `mod` 60, seconds `div` 3600, toInteger dayOfMonth, toInteger month - 1, year - 1900
    , (days + 4) `mod` 7, diffDays day (fromGregorian year 1 1), if isSummer zone then 1 else 0 ]
  pokeByteOff target 40 (offset zone)
  readIORef zoneNames >>= maybe newName return . lookup (zoneName zone) >>= pokeByteOff target 48
  return target
  where
    (days, seconds) = divMod (toInteger (time + offset zone)) 86400
    day = addDays days epoch
    (year, month, dayOfMonth) = toGregorian day
    newName = newCString (zoneName zone) >>= \p -> p <$ modifyIORef zoneNames ((zoneName zone, p) :)

c_gmtime_r, c_localtime_r, c___hscore_gmtime_r, c___hscore_localtime_r :: Ptr Int64 -> Ptr Int32 -> IO (Ptr Int32)
c_gmtime_r source target = peek source >>= \time -> storeDate target time (Zone 0 False "GMT")
c_localtime_r source target = peek source >>= \time -> zoneAt time >>= storeDate target time
c___hscore_gmtime_r = c_gmtime_r
c___hscore_localtime_r = c_localtime_r

-- | The fields may be out of range. If they insist on the other season's time, that has its offset of half a year ago.
c_mktime :: Ptr Int32 -> IO Int64
c_mktime date = do
  [second, minute, hour, dayOfMonth, month, year, _, _, summer] <- map toInteger <$> peekArray 9 date
  let days = diffDays (addGregorianMonthsClip (12 * (year - 70) + month) epoch) epoch + dayOfMonth - 1
      local = fromInteger (86400 * days + 3600 * hour + 60 * minute + second)
  usual <- zoneAt local >>= \guess -> zoneAt (local - offset guess)
  other <- zoneAt (local - 183 * 86400)
  let time = local - offset (if summer >= 0 && isSummer usual /= (summer > 0) && isSummer other == (summer > 0) then other else usual)
  time <$ (zoneAt time >>= storeDate date time)
