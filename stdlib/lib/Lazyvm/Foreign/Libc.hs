{-# LANGUAGE BangPatterns #-}
-- | The functions of the C library that a program can import, written on checked pointers. None
-- has a power that the Prelude lacks. See Note [Calling C].
--
-- An @int@ is an Int32, and a @long@ or a @size_t@ an Int.
module Lazyvm.Foreign.Libc where

import Control.Monad (forM_)
import Data.Bits ((.&.))
import Data.Char
import Data.List (sortBy)
import Data.Word
import Foreign.Marshal.Array (pokeArray0)
import Foreign.Marshal.Utils (fromBool, with)
import Foreign.Storable
import Lazyvm.Foreign.Allocate
import Lazyvm.Foreign.Buffer (hPutBuf)
import Lazyvm.Foreign.Errno
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.IO.Handle (stdout)
import Lazyvm.Mutable (evaluate, unsafePerformIO, writeIORef)
import Lazyvm.Sized (Int32)

type Memory = Ptr Word8

-- stdlib.h

-- | Null, with @ENOMEM@, for a size that cannot be.
ifPossible :: Integer -> (Int -> IO Memory) -> IO Memory
ifPossible size allocate
  | size <= toInteger (maxBound :: Int) && isPossibleSize (fromInteger size) = allocate (fromInteger size)
  | otherwise = nullPtr <$ writeIORef errnoVariable 12

c_malloc :: Word -> IO Memory
c_malloc size = c_calloc 1 size

c_calloc :: Word -> Word -> IO Memory
c_calloc count size = ifPossible (toInteger count * toInteger size) (newBlock Allocated)

c_realloc :: Memory -> Word -> IO Memory
c_realloc p size = ifPossible (toInteger size) (reallocate p)

c_free :: Memory -> IO ()
c_free p = free p

c_abs :: Int32 -> Int32
c_abs n = abs n

c_labs, c_llabs :: Int -> Int
c_labs n = abs n
c_llabs n = abs n

c_atoi :: Memory -> IO Int32
c_atoi p = fromIntegral <$> c_atol p

c_atol :: Memory -> IO Int
c_atol p = peek p >>= \byte -> case chr (fromIntegral byte) of
  '-' -> negate <$> digits 0 (plusPtr p 1)
  '+' -> digits 0 (plusPtr p 1)
  c | isAscii c && isSpace c -> c_atol (plusPtr p 1)
    | otherwise -> digits 0 p
  where
    digits :: Int -> Memory -> IO Int
    digits !n q = peek q >>= \byte -> if byte - 48 <= 9 then digits (10 * n + fromIntegral byte - 48) (plusPtr q 1) else return n

-- | Is stable. It moves nothing until it has made every comparison.
c_qsort :: Memory -> Int -> Int -> FunPtr (Memory -> Memory -> IO Int32) -> IO ()
c_qsort row count size comparison = do
  order <- functionAt comparison
  before <- cloneRange row (count * size)
  let inOrder i j = compare (unsafePerformIO (order (plusPtr row i) (plusPtr row j))) 0
      places = map (* size) [0 .. count - 1]
      sorted = sortBy inOrder places
  _ <- evaluate (length sorted)
  forM_ (zip places sorted) (\(to, from) -> copyRange (plusPtr row to) (pointInto before from) size)

-- string.h

lowByte :: Int32 -> Int
lowByte c = fromIntegral c .&. 0xFF

c_memcpy, c_memmove :: Memory -> Memory -> Int -> IO Memory
c_memcpy target source count = target <$ copyRange target source count
c_memmove = c_memcpy

c_memset, c_memchr :: Memory -> Int32 -> Int -> IO Memory
c_memset target byte count = target <$ fillRange target (lowByte byte) count
c_memchr p byte count = findInRange p (lowByte byte) count

c_memcmp, c_strncmp :: Memory -> Memory -> Int -> IO Int32
c_memcmp p q count = fromIntegral <$> compareRange p q count
c_strncmp _ _ 0 = return 0
c_strncmp p q limit = peek p >>= \x -> peek q >>= \y ->
  if x /= y || x == 0 then return (fromIntegral x - fromIntegral y) else c_strncmp (plusPtr p 1) (plusPtr q 1) (limit - 1)

c_strcmp :: Memory -> Memory -> IO Int32
c_strcmp p q = c_strncmp p q maxBound

c_strlen :: Memory -> IO Int
c_strlen p = stringLength p

c_strnlen :: Memory -> Int -> IO Int
c_strnlen p limit = distanceTo 0 p limit

c_strcpy, c_strcat, c_strstr :: Memory -> Memory -> IO Memory
c_strcpy target source = stringLength source >>= \n -> c_memcpy target source (n + 1)
c_strcat target source = stringLength target >>= \n -> target <$ c_strcpy (plusPtr target n) source
c_strstr text needle = stringLength needle >>= \n ->
  let from p = c_strncmp p needle n >>= \order ->
        if order == 0 then return p else peek p >>= \byte -> if byte == 0 then return nullPtr else from (plusPtr p 1)
  in from text

c_strncpy :: Memory -> Memory -> Int -> IO Memory
c_strncpy target source limit = c_strnlen source limit >>= \n ->
  fillRange (plusPtr target n) 0 (limit - n) >> c_memcpy target source n

c_strdup :: Memory -> IO Memory
c_strdup p = stringLength p >>= \n -> cloneRange p (n + 1) >>= blockOf Allocated

c_strchr, c_strrchr :: Memory -> Int32 -> IO Memory
c_strchr p byte = stringLength p >>= \n -> c_memchr p byte (n + 1)
c_strrchr p byte = stringLength p >>= from
  where
    from (-1) = return nullPtr
    from i = peekElemOff p i >>= \found -> if found == fromIntegral byte then return (plusPtr p i) else from (i - 1)

-- ctype.h, in the locale "C"

holds :: (Char -> Bool) -> Int32 -> Int32
holds test c = fromBool (c >= 0 && c < 128 && test (chr (fromIntegral c)))

c_isalpha, c_isdigit, c_isalnum, c_isxdigit, c_isspace, c_isupper, c_islower, c_isprint, c_ispunct, c_iscntrl :: Int32 -> Int32
c_isalpha = holds isAlpha
c_isdigit = holds isDigit
c_isalnum = holds isAlphaNum
c_isxdigit = holds isHexDigit
c_isspace = holds isSpace
c_isupper = holds isUpper
c_islower = holds isLower
c_isprint = holds isPrint
c_ispunct = holds (\c -> isPunctuation c || isSymbol c)
c_iscntrl = holds isControl

c_toupper, c_tolower :: Int32 -> Int32
c_toupper c = c - 32 * c_islower c
c_tolower c = c + 32 * c_isupper c

-- sys/ioctl.h

-- | A program controls no device, so each request fails with @ENOTTY@.
c_ioctl :: Int32 -> Word -> Memory -> IO Int32
c_ioctl _ _ _ = (-1) <$ writeIORef errnoVariable 25

-- wchar.h

-- | The columns that a character takes on a terminal, or -1 if it cannot be shown.
c_wcwidth :: Int32 -> Int32
c_wcwidth code
  | code == 0 = 0
  | code < 0 || code > 0x10FFFF || category `elem` [Control, Surrogate, NotAssigned] = -1
  | code /= 0xAD && category `elem` [NonSpacingMark, EnclosingMark, Format] || within (0x1160, 0x11FF) = 0
  | otherwise = if any within wide then 2 else 1
  where
    category = generalCategory (chr (fromIntegral code))
    within (low, high) = code >= low && code <= high
    wide =
      [ (0x1100, 0x115F), (0x2E80, 0x303E), (0x3041, 0xA4CF), (0xAC00, 0xD7A3), (0xF900, 0xFAFF), (0xFE30, 0xFE6F)
      , (0xFF00, 0xFF60), (0xFFE0, 0xFFE6), (0x1F300, 0x1F64F), (0x1F680, 0x1F6FF), (0x1F900, 0x1FAFF), (0x20000, 0x3FFFD) ]

-- arpa/inet.h

c_htons, c_ntohs :: Word16 -> Word16
c_htons = byteSwap16
c_ntohs = byteSwap16

c_htonl, c_ntohl :: Word32 -> Word32
c_htonl = byteSwap32
c_ntohl = byteSwap32

-- unistd.h

-- | It reads a file, and so fails for a guest that may not.
c_gethostname :: Memory -> Int -> IO Int32
c_gethostname target room = reportingErrno (-1) $ do
  name <- takeWhile (/= '\n') <$> readFile "/proc/sys/kernel/hostname"
  if length name < room then 0 <$ pokeArray0 0 target (map (fromIntegral . ord) name) else (-1) <$ writeIORef errnoVariable 36

-- stdio.h

c_putchar :: Int32 -> IO Int32
c_putchar c = with (fromIntegral c :: Word8) (\p -> fromIntegral (lowByte c) <$ hPutBuf stdout p 1)

c_puts :: Memory -> IO Int32
c_puts p = stringLength p >>= \n -> hPutBuf stdout p n >> fromIntegral (n + 1) <$ c_putchar 10
