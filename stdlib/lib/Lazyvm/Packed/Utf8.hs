{-# LANGUAGE BangPatterns, CPP, RankNTypes #-}
-- | Slices as sequences of characters. The bytes are always valid UTF-8, so a surrogate is
-- stored as U+FFFD. See Note [Packed strings].
module Lazyvm.Packed.Utf8 where

import Data.Bits
import Lazyvm.Base (ST, build, ord, unsafeChr)
import Lazyvm.Bytes
import Lazyvm.Char (inSpan)
import Lazyvm.List (uncons)
import Lazyvm.Mutable (runST)
import Lazyvm.Packed

elementAt :: Bytes -> Int -> Char
elementAt bytes i = let !lead = index8 bytes i in unsafeChr (if lead < 0x80 then lead else decodeWide bytes i)
{-# INLINE elementAt #-}

-- | Passes on the element that starts, or ends, at an offset, and the offset of its other end.
forwards, backwards :: Bytes -> Int -> (Char -> Int -> r) -> r
forwards bytes i use = let !lead = index8 bytes i in
  if lead < 0x80 then joined lead (i + 1) else joined (decodeWide bytes i) (i + widthAt bytes i)
  where joined !code !next = use (unsafeChr code) next
backwards bytes j use = let !final = index8 bytes (j - 1) in
  if final < 0x80 then joined final (j - 1) else let !i = previous bytes j in joined (decodeWide bytes i) i
  where joined !code !start = use (unsafeChr code) start
{-# INLINE forwards #-}
{-# INLINE backwards #-}

singleSlice :: Char -> Slice
singleSlice c = if c < '\x80' then oneByte (ord c) else create (widthOf c) (\bytes -> putWide bytes 0 (valid c))

-- | Whether a word of a slice is eight elements.
holdsEight :: Int -> Bool
holdsEight word = isAsciiWord word

-- | 'withRoom' for a block that has room unless some elements have become wider than they were.
ifWider :: Bytes -> Int -> Int -> (Bytes -> ST s a) -> ST s a
ifWider bytes used more continue = withRoom bytes used more continue
{-# INLINE ifWider #-}

mapSlice :: (Char -> Char) -> Slice -> Slice
mapSlice f slice = selectSlice (\_ -> True) f slice
{-# INLINE mapSlice #-}

decodeWide :: Bytes -> Int -> Int
decodeWide !bytes !i
  | lead < 0xE0 = (lead .&. 0x1F) `before` 1
  | lead < 0xF0 = (lead .&. 0x0F) `before` 1 `before` 2
  | otherwise = (lead .&. 0x07) `before` 1 `before` 2 `before` 3
  where
    !lead = index8 bytes i
    before code k = unsafeShiftL code 6 .|. index8 bytes (i + k) .&. 0x3F
    {-# INLINE before #-}
{-# NOINLINE decodeWide #-}

putElement :: Bytes -> Int -> Char -> ST s ()
putElement bytes i c = if c < '\x80' then write8 bytes i (ord c) else putWide bytes i (valid c)
{-# INLINE putElement #-}

valid :: Char -> Char
valid c = if inSpan '\xD800' '\xDFFF' c then '\xFFFD' else c

-- | Stores a character that is not ASCII, even a surrogate.
putWide :: Bytes -> Int -> Char -> ST s ()
putWide !bytes !i !c
  | c < '\x800' = lead 0xC0 6 >> trail 1 0
  | c < '\x10000' = lead 0xE0 12 >> trail 1 6 >> trail 2 0
  | otherwise = lead 0xF0 18 >> trail 1 12 >> trail 2 6 >> trail 3 0
  where
    lead mark low = write8 bytes i (mark .|. unsafeShiftR (ord c) low)
    trail k low = write8 bytes (i + k) (0x80 .|. unsafeShiftR (ord c) low .&. 0x3F)
    {-# INLINE lead #-}
    {-# INLINE trail #-}
{-# NOINLINE putWide #-}

widthOf :: Char -> Int
widthOf c
  | c < '\x80' = 1
  | c < '\x800' = 2
  | c < '\x10000' = 3
  | otherwise = 4
{-# INLINE widthOf #-}

widthAt :: Bytes -> Int -> Int
widthAt bytes i = let !lead = index8 bytes i in if lead < 0x80 then 1 else countLeadingZeros (lead `xor` 0xFF) - 56
{-# INLINE widthAt #-}

continues :: Int -> Bool
continues byte = byte .&. 0xC0 == 0x80

-- | Where the character before an offset starts.
previous :: Bytes -> Int -> Int
previous !bytes j = go (j - 1)
  where go i = if continues (index8 bytes i) then go (i - 1) else i
{-# INLINE previous #-}

-- | Counts the bytes that do not continue a character, eight at a time.
countElements :: Bytes -> Int -> Int -> Int
countElements !bytes !from !to = go (to - from) from
  where
    go !count i
      | i + 8 <= to = let !word = index64 bytes i in
          go (count - popCount (unsafeShiftR word 7 .&. complement (unsafeShiftR word 6) .&. eachByte 1)) (i + 8)
      | i < to = go (if continues (index8 bytes i) then count - 1 else count) (i + 1)
      | otherwise = count

-- | The offset that is some characters in from the front, or from the back.
advance, retreat :: Int -> Bytes -> Int -> Int -> Int
advance !n !bytes !from !to
  | n <= 0 = from
  | n >= to - from = to
  | n >= 8 && isAsciiWord (index64 bytes from) = advance (n - 8) bytes (from + 8) to
  | otherwise = advance (n - 1) bytes (from + widthAt bytes from) to
retreat !n !bytes !from !to
  | n <= 0 = to
  | n >= to - from = from
  | n >= 8 && isAsciiWord (index64 bytes (to - 8)) = retreat (n - 8) bytes from (to - 8)
  | otherwise = retreat (n - 1) bytes from (previous bytes to)

-- | Reads each byte as a character. ASCII needs no copy.
fromLatin1 :: Slice -> Slice
fromLatin1 whole@(Slice source from to)
  | isAsciiRange source from to = whole
  | otherwise = runST (latin1ToUtf8 source from (to - from) >>= \bytes -> return (Slice bytes 0 (bytesLength bytes)))

isAsciiRange :: Bytes -> Int -> Int -> Bool
isAsciiRange !bytes !i !to
  | i + 16 <= to = isAsciiWord (index64 bytes i .|. index64 bytes (i + 8)) && isAsciiRange bytes (i + 16) to
  | otherwise = i >= to || index8 bytes i < 0x80 && isAsciiRange bytes (i + 1) to

-- | Reads UTF-8, and asks what to put for each byte that is no part of a character.
fromUtf8 :: (Int -> Maybe Char) -> Slice -> Slice
fromUtf8 replacement whole@(Slice source from to) = if validEnd from == to then whole else recode repair whole
  where
    validEnd i = validUtf8 source i (to - i)
    repair :: Recoder s
    repair bytes at i continue
      | i + 1 < to, continues (index8 source (i + 1)), end <- validEnd i, end > i =
          moveBytes source i bytes at (end - i) >> continue (at + end - i) end
      | otherwise = case replacement $! index8 source i of
          Nothing -> continue at (i + 1)
          Just c -> putElement bytes at c >> continue (at + widthOf c) (i + 1)
{-# INLINE fromUtf8 #-}

-- | Takes the target, the offset there and the offset in the source, and passes on the next two offsets.
-- It may write up to three bytes more than it reads.
type Recoder s = Bytes -> Int -> Int -> (Int -> Int -> ST s Slice) -> ST s Slice

-- | Copies ASCII, and leaves any other byte to the recoder.
-- The target always has room for the rest of the source, so a word can be stored before it is looked at.
recode :: (forall s. Recoder s) -> Slice -> Slice
recode step (Slice source from to) = runST (allocate (to - from + unsafeShiftR (to - from) 3 + 8) >>= \first -> go first 0 from)
  where
    go !bytes !at !i
      | i + 16 <= to = do
          let { !low = index64 source i; !high = index64 source (i + 8) }
          write64 bytes at low
          write64 bytes (at + 8) high
          if isAsciiWord (low .|. high) then go bytes (at + 16) (i + 16) else
            let !k = if isAsciiWord low then 8 + asciiBytes high else asciiBytes low in other bytes (at + k) (i + k)
      | i + 8 <= to = let !word = index64 source i in write64 bytes at word >>
          if isAsciiWord word then go bytes (at + 8) (i + 8) else let !k = asciiBytes word in other bytes (at + k) (i + k)
      | i >= to = return (Slice bytes 0 at)
      | otherwise = let !byte = index8 source i in
          if byte < 0x80 then write8 bytes at byte >> go bytes (at + 1) (i + 1) else other bytes at i
    other !bytes !at !i = withRoom bytes at (to - i + 3) (\roomy -> step roomy at i (go roomy))
    asciiBytes word = unsafeShiftR (countTrailingZeros (word .&. eachByte 0x80)) 3
{-# INLINE recode #-}

#define ELEMENT Char
#include "Loops.inc"
