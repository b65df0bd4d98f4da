{-# LANGUAGE BangPatterns, CPP #-}
-- | Slices as sequences of characters. The bytes are always valid UTF-8, so a surrogate is
-- stored as U+FFFD. See Note [Packed strings].
module Lazyvm.Packed.Utf8 where

import Data.Bits
import Lazyvm.Base (ST, build, ord, unsafeChr)
import Lazyvm.Bytes
import Lazyvm.Char (inSpan)
import Lazyvm.Mutable (runST)
import Lazyvm.Packed

elementAt :: Bytes -> Int -> Char
elementAt bytes i = let !lead = index8 bytes i in unsafeChr (if lead < 0x80 then lead else decodeWide bytes i)
{-# INLINE elementAt #-}

decodeWide :: Bytes -> Int -> Int
decodeWide !bytes !i = go (i + 1) (index8 bytes i .&. unsafeShiftR 0x7F width)
  where
    !width = widthAt bytes i
    go j !code = if j == i + width then code else go (j + 1) (unsafeShiftL code 6 .|. index8 bytes j .&. 0x3F)
{-# NOINLINE decodeWide #-}

putElement :: Bytes -> Int -> Char -> ST s ()
putElement bytes i c = if c < '\x80' then write8 bytes i (ord c) else putWide bytes i (valid c)
{-# INLINE putElement #-}

valid :: Char -> Char
valid c = if inSpan '\xD800' '\xDFFF' c then '\xFFFD' else c

-- | Stores a character that is not ASCII, even a surrogate.
putWide :: Bytes -> Int -> Char -> ST s ()
putWide !bytes !i !c = go (i + widthOf c - 1) (ord c)
  where
    go !j !code
      | j == i = write8 bytes j (unsafeShiftR 0xF00 (widthOf c) .|. code)
      | otherwise = write8 bytes j (0x80 .|. code .&. 0x3F) >> go (j - 1) (unsafeShiftR code 6)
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
          go (count - popCount (unsafeShiftR word 7 .&. complement (unsafeShiftR word 6) .&. 0x0101010101010101)) (i + 8)
      | i < to = go (if continues (index8 bytes i) then count - 1 else count) (i + 1)
      | otherwise = count

-- | The offset that is some characters in from the front, or from the back.
advance, retreat :: Int -> Bytes -> Int -> Int -> Int
advance !n !bytes !from !to
  | n <= 0 = from
  | n >= to - from = to
  | n >= 8 && index64 bytes from .&. unsafeShiftL 0x0101010101010101 7 == 0 = advance (n - 8) bytes (from + 8) to
  | otherwise = advance (n - 1) bytes (from + widthAt bytes from) to
retreat !n !bytes !from !to
  | n <= 0 = to
  | n >= to - from = from
  | otherwise = retreat (n - 1) bytes from (previous bytes to)

-- | Where the valid UTF-8 at the front of any bytes ends.
validUpTo :: Bytes -> Int -> Int -> Int
validUpTo !bytes !from !to
  | from >= to = from
  | lead < 0x80 = validUpTo bytes (from + 1) to
  | lead >= 0xC2 && lead <= 0xF4 && next <= to && all (continues . index8 bytes) [from + 1 .. next - 1]
  , let code = decodeWide bytes from
  , code <= 0x10FFFF && widthOf (unsafeChr code) == next - from && valid (unsafeChr code) == unsafeChr code
  = validUpTo bytes next to
  | otherwise = from
  where
    lead = index8 bytes from
    next = from + widthAt bytes from

#define ELEMENT Char
#include "Loops.inc"
