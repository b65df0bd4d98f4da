{-# LANGUAGE BangPatterns #-}
-- | The machine's operations on blocks of bytes. Offsets count bytes, and the machine checks each.
module Lazyvm.Bytes (Bytes, bytesLength, module Lazyvm.Bytes) where

import Data.Bits
import Lazyvm.Base (Bytes, ST, bytesLength)

foreign import prim "bytes.new" allocate :: Int -> ST s Bytes
foreign import prim "bytes.replicate" replicateByte :: Int -> Int -> ST s Bytes
foreign import prim "bytes.index8" index8 :: Bytes -> Int -> Int
foreign import prim "bytes.index16" index16 :: Bytes -> Int -> Int
foreign import prim "bytes.index32" index32 :: Bytes -> Int -> Int
foreign import prim "bytes.index64" index64 :: Bytes -> Int -> Int
foreign import prim "bytes.read8" read8 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.read16" read16 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.read32" read32 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.read64" read64 :: Bytes -> Int -> ST s Int
foreign import prim "bytes.write8" write8 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.write16" write16 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.write32" write32 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.write64" write64 :: Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.copy" copyBytes :: Bytes -> Int -> Bytes -> Int -> Int -> ST s ()
foreign import prim "bytes.fill" fillBytes :: Bytes -> Int -> Int -> Int -> ST s ()
foreign import prim "bytes.compare" compareBytes :: Bytes -> Int -> Bytes -> Int -> Int -> Int
foreign import prim "bytes.find" findByte :: Bytes -> Int -> Int -> Int -> Int
foreign import prim "bytes.find_last" findLastByte :: Bytes -> Int -> Int -> Int -> Int
foreign import prim "bytes.count" countByte :: Bytes -> Int -> Int -> Int -> Int
foreign import prim "bytes.valid_utf8" validUtf8 :: Bytes -> Int -> Int -> Int
foreign import prim "bytes.join" joinBytes :: Bytes -> Int -> Int -> Bytes -> Int -> Int -> ST s Bytes
foreign import prim "bytes.from_latin1" latin1ToUtf8 :: Bytes -> Int -> Int -> ST s Bytes
foreign import prim "bytes.search" searchBytes :: Bytes -> Int -> Int -> Bytes -> Int -> Int -> Int

foreign import prim "float.to_bits" doubleBits :: Double -> Int
foreign import prim "float.from_bits" bitsDouble :: Int -> Double
foreign import prim "float.to_bits32" floatBits :: Float -> Int
foreign import prim "float.from_bits32" bitsFloat :: Int -> Float

cloneBytes :: Bytes -> ST s Bytes
cloneBytes bytes = joinBytes bytes 0 (bytesLength bytes) bytes 0 0

-- | Fills a block with copies of its first bytes, of which there is at least one.
repeatPrefix :: Bytes -> Int -> ST s ()
repeatPrefix !bytes done
  | done >= bytesLength bytes = return ()
  | otherwise = moveBytes bytes 0 bytes done (min done (bytesLength bytes - done)) >> repeatPrefix bytes (2 * done)

-- Note [Short ranges]
-- The machine's operations on ranges are vectorised, but a call of one takes as long as a dozen loads
-- and stores in line. Words and fields are often shorter than that, so the functions on ranges first
-- look at the length, and handle a short range a machine word at a time.

-- | As 'copyBytes', for ranges that do not overlap. See Note [Short ranges].
moveBytes :: Bytes -> Int -> Bytes -> Int -> Int -> ST s ()
moveBytes !source !i !target !j !n
  | n > 16 = moveLong source i target j n
  | n >= 8 = moveEnds 8 read64 write64 source i target j n
  | n >= 4 = moveEnds 4 read32 write32 source i target j n
  | n >= 2 = moveEnds 2 read16 write16 source i target j n
  | n == 1 = read8 source i >>= write8 target j
  | otherwise = return ()

-- | Takes more than 16 bytes.
moveLong :: Bytes -> Int -> Bytes -> Int -> Int -> ST s ()
moveLong !source !i !target !j !n = if n > 32 then copyBytes source i target j n else twoWords 0 >> twoWords (n - 16)
  where
    twoWords k = moveEnds 8 read64 write64 source (i + k) target (j + k) 16
    {-# INLINE twoWords #-}

-- | Copies up to twice some width of bytes, by two moves that may overlap.
moveEnds :: Int -> (Bytes -> Int -> ST s Int) -> (Bytes -> Int -> Int -> ST s ()) -> Bytes -> Int -> Bytes -> Int -> Int -> ST s ()
moveEnds width get put source i target j n =
  get source i >>= put target j >> get source (i + n - width) >>= put target (j + n - width)
{-# INLINE moveEnds #-}

-- | How many bytes two ranges of one length share at their fronts.
sharedPrefix :: Bytes -> Int -> Bytes -> Int -> Int -> Int
sharedPrefix !x !i !y !j !n
  | n >= 8 = byWord 0
  | n >= 4 = unlessDifferent index32 x i y j 0 (unlessDifferent index32 x i y j (n - 4) n)
  | otherwise = byByte 0
  where
    byWord k
      | k + 8 < n = unlessDifferent index64 x i y j k (byWord (k + 8))
      | otherwise = unlessDifferent index64 x i y j (n - 8) n
    byByte k = if k < n && index8 x (i + k) == index8 y (j + k) then byByte (k + 1) else k
{-# INLINE sharedPrefix #-}

-- | The place of the first byte in which two words differ, some way into their ranges, or else the last argument.
unlessDifferent :: (Bytes -> Int -> Int) -> Bytes -> Int -> Bytes -> Int -> Int -> Int -> Int
unlessDifferent get x i y j k same = case xor (get x (i + k)) (get y (j + k)) of
  0 -> same
  difference -> k + unsafeShiftR (countTrailingZeros difference) 3
{-# INLINE unlessDifferent #-}

-- | Each has the sign of 'compareBytes'. Most comparisons end at the first byte, and 'compareAlike' is
-- for long ranges that are unlikely to. See Note [Short ranges].
compareRanges, compareAlike, compareShort :: Bytes -> Int -> Bytes -> Int -> Int -> Int
compareRanges !x !i !y !j !n
  | n <= 0 = 0
  | otherwise = let !first = index8 x i - index8 y j in
      if first /= 0 then first else if n > 32 then compareBytes x i y j n else compareShort x i y j n
{-# INLINE compareRanges #-}
compareAlike !x !i !y !j !n = if n > 32 then compareBytes x i y j n else compareRanges x i y j n
{-# INLINE compareAlike #-}
compareShort !x !i !y !j !n = let !k = sharedPrefix x i y j n in if k == n then 0 else index8 x (i + k) - index8 y (j + k)

-- Eight bytes in a word

-- | The word whose bytes are all this one.
eachByte :: Int -> Int
eachByte byte = byte * 0x0101010101010101
{-# INLINE eachByte #-}

isAsciiWord :: Int -> Bool
isAsciiWord word = word .&. eachByte 0x80 == 0
{-# INLINE isAsciiWord #-}

-- | Exchanges each group of bits that the mask selects with the group above it.
swapGroups :: Int -> Int -> Int -> Int
swapGroups size mask x = unsafeShiftL (x .&. mask) size .|. unsafeShiftR x size .&. mask
{-# INLINE swapGroups #-}

reverseBytes :: Int -> Int
reverseBytes x = rotate (swapGroups 16 0x0000FFFF0000FFFF (swapGroups 8 0x00FF00FF00FF00FF x)) 32
{-# INLINE reverseBytes #-}
