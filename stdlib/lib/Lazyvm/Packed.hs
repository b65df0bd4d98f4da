{-# LANGUAGE BangPatterns, RankNTypes #-}
-- | Slices of immutable bytes, on which both ByteString and Text are built.
--
-- Note [Packed strings]
-- ByteString, its Char8 view and Text differ only in how an element is stored. Each way has a
-- module (Lazyvm.Packed.Word8, .Char8 and .Utf8) that exports the same names, and the operations
-- are written once, in the @.inc@ files beside them, against those names. For single bytes the
-- width of an element is a constant, so the shared loops cost them nothing.
module Lazyvm.Packed where

import Data.Bits
import Lazyvm.Base (ST)
import Lazyvm.Bytes
import Lazyvm.Mutable (runST)

-- | The bytes from one offset up to, but not including, another.
data Slice = Slice !Bytes !Int !Int

size :: Slice -> Int
size (Slice _ from to) = to - from

noBytes :: Slice
noBytes = Slice (runST (allocate 0)) 0 0
{-# NOINLINE noBytes #-}

-- | Is part of a table of all bytes, since a new block would take a call.
oneByte :: Int -> Slice
oneByte byte = Slice everyByte byte (byte + 1)
{-# INLINE oneByte #-}

everyByte :: Bytes
everyByte = runST (allocate 256 >>= \bytes -> bytes <$ mapM_ (\i -> write64 bytes i (0x0706050403020100 + eachByte i)) [0, 8 .. 248])
{-# NOINLINE everyByte #-}

-- | Whether the needle stands at an offset, where there must be room for it.
occursAt :: Slice -> Bytes -> Int -> Bool
occursAt (Slice needle from to) bytes at = compareAlike needle from bytes at (to - from) == 0

instance Eq Slice where
  x == Slice bytes from to = size x == to - from && occursAt x bytes from

instance Ord Slice where
  compare (Slice x i iEnd) (Slice y j jEnd) = case compareRanges x i y j (min (iEnd - i) (jEnd - j)) of
    0 -> compare (iEnd - i) (jEnd - j)
    order -> if order < 0 then LT else GT

instance Semigroup Slice where
  x <> y
    | size x == 0 = y
    | size y == 0 = x
    | otherwise = joinSlices x y

instance Monoid Slice where
  mempty = noBytes
  mconcat [only] = only
  mconcat slices = intercalateSlices noBytes slices

-- | Always a new block.
joinSlices :: Slice -> Slice -> Slice
joinSlices (Slice x i iEnd) (Slice y j jEnd) =
  runST (joinBytes x i (iEnd - i) y j (jEnd - j) >>= \bytes -> return (Slice bytes 0 (iEnd - i + jEnd - j)))

intercalateSlices :: Slice -> [Slice] -> Slice
intercalateSlices _ [] = noBytes
intercalateSlices _ [only] = only
intercalateSlices between (first : others) =
  create (total (size first) others) (\bytes -> pour first bytes 0 >> fill bytes (size first) others)
  where
    !gap = size between
    total !n [] = n
    total n (x : rest) = total (n + gap + size x) rest
    fill !_ !_ [] = return ()
    fill bytes at (x : rest) =
      (if gap > 0 then pour between bytes at else return ()) >> pour x bytes (at + gap) >> fill bytes (at + gap + size x) rest

-- | Checks a range once, so that the back end can drop the check in each round of a loop over it.
checkRange :: Bytes -> Int -> Int -> r -> r
checkRange bytes from to loop = if from >= 0 && to <= bytesLength bytes then loop else failRange
{-# INLINE checkRange #-}

failRange :: a
failRange = errorWithoutStackTrace "a packed string is outside its bytes"
{-# NOINLINE failRange #-}

create :: Int -> (forall s. Bytes -> ST s ()) -> Slice
create count fill = runST (allocate count >>= \bytes -> fill bytes >> return (Slice bytes 0 count))
{-# INLINE create #-}

pour :: Slice -> Bytes -> Int -> ST s ()
pour (Slice source from to) bytes at = moveBytes source from bytes at (to - from)

-- | Goes on with a block that has room for some more bytes after those in use.
withRoom :: Bytes -> Int -> Int -> (Bytes -> ST s a) -> ST s a
withRoom bytes used more continue =
  (if used + more <= bytesLength bytes then return bytes else grow bytes used more) >>= continue
{-# INLINE withRoom #-}

grow :: Bytes -> Int -> Int -> ST s Bytes
grow bytes used more = allocate (2 * used + more + 16) >>= \larger -> larger <$ copyBytes bytes 0 larger 0 used
{-# NOINLINE grow #-}

repeatByte :: Int -> Int -> Slice
repeatByte times byte = runST (replicateByte times byte >>= \bytes -> return (Slice bytes 0 times))

repeatSlice :: Int -> Slice -> Slice
repeatSlice times x@(Slice source from _)
  | times <= 0 || size x == 0 = noBytes
  | times > maxBound `quot` size x = errorWithoutStackTrace "replicate: size overflow"
  | size x == 1 = repeatByte times (index8 source from)
  | otherwise = create (times * size x) (\bytes -> pour x bytes 0 >> repeatPrefix bytes (size x))

-- | The offset of the first such byte between two offsets, or else the second of them. 'fieldEnd' is for
-- a separator, which is likely to come within a line's length. See Note [Short ranges].
nextByte, fieldEnd :: Int -> Bytes -> Int -> Int -> Int
nextByte byte bytes from to = if to - from <= 24 then fieldEnd byte bytes from to else findOrEnd byte bytes from to
{-# INLINE nextByte #-}
fieldEnd !byte !bytes !from !to = byWord from
  where
    !wanted = eachByte byte
    !lastWord = min to (from + 80) - 8
    byWord i
      | i <= lastWord =
          -- The lowest bit that is set is the top one of the first byte that matches.
          let !word = xor (index64 bytes i) wanted in case (word - eachByte 1) .&. complement word .&. eachByte 0x80 of
            0 -> byWord (i + 8)
            matches -> i + unsafeShiftR (countTrailingZeros matches) 3
      | i + 8 > to = byByte i
      | otherwise = findOrEnd byte bytes i to
    byByte i = if i >= to then to else if index8 bytes i == byte then i else byByte (i + 1)

findOrEnd :: Int -> Bytes -> Int -> Int -> Int
findOrEnd byte bytes from to = let !found = findByte bytes from (to - from) byte in if found < 0 then to else found
{-# INLINE findOrEnd #-}

-- | As 'nextByte', for a needle that is not empty.
nextMatch :: Slice -> Bytes -> Int -> Int -> Int
nextMatch needle@(Slice first start _) !bytes !from !to
  | size needle == 1 = fieldEnd (index8 first start) bytes from to
  | to - from < size needle = to
  | otherwise = let !found = searchBytes bytes from (to - from) first start (size needle) in if found < 0 then to else found

-- | Folds from the right over the places of a needle that is not empty. They do not overlap.
foldMatches :: (Int -> r -> r) -> r -> Slice -> Slice -> r
foldMatches f z needle (Slice bytes from to) = go from
  where go i = let !at = nextMatch needle bytes i to in if at >= to then z else f at (go (at + size needle))
{-# INLINE foldMatches #-}

-- | Each piece is followed by the byte.
terminateEach :: Int -> [Slice] -> Slice
terminateEach !byte slices = runST (allocate 32 >>= \start -> go start 0 slices)
  where
    go !bytes !used [] = return (Slice bytes 0 used)
    go bytes used (x : rest) = withRoom bytes used (size x + 1) (\roomy ->
      pour x roomy used >> write8 roomy (used + size x) byte >> go roomy (used + size x + 1) rest)

failIn :: String -> String -> String -> a
failIn home caller cause = errorWithoutStackTrace (home ++ "." ++ caller ++ ": " ++ cause)
{-# NOINLINE failIn #-}
