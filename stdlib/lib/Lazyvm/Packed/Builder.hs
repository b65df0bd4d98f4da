{-# LANGUAGE BangPatterns #-}
-- | Output that is concatenated in constant time, and written into buffers as they are needed.
module Lazyvm.Packed.Builder
  ( Writes, runWrites, bounded, slice, flush, char8, charUtf8, each, decimal, integerDecimal
  , hexadecimal, hexDigits, hexBytes, insert, isInsertion, copied, Progress (..), driven, writeDecimal
  ) where

import Data.Bits
import Lazyvm.Base (ST, foldrList, oneShot, ord)
import Lazyvm.Bytes
import Lazyvm.Mutable (RealWorld, stToIO, unsafeInterleaveST, unsafePerformIO)
import Lazyvm.Packed
import Lazyvm.Packed.Utf8 (putWide, widthOf)

foreign import prim "integer.show" integerDigits :: Integer -> Bytes

-- | Takes a buffer and how much of it is full, and gives all the output from that buffer on.
type Step = Bytes -> Int -> ST RealWorld [Slice]

newtype Writes = Writes (Step -> Step)

-- | Does nothing before the action runs. So the step takes the action's argument along with its
-- own, and no closure is built between them.
asStep :: Step -> Step
asStep step = \bytes used -> return () >>= \_ -> step bytes used
{-# INLINE asStep #-}

writes :: (Step -> Step) -> Writes
writes build = Writes (\next -> asStep (\bytes used -> build next bytes used))
{-# INLINE writes #-}

run :: Writes -> Step -> Step
run part next = asStep (\bytes used -> case part of Writes build -> build next bytes used)
{-# INLINE run #-}

instance Semigroup Writes where
  x <> y = writes (\next -> run x (run y next))
  {-# INLINE (<>) #-}

instance Monoid Writes where
  mempty = writes id
  mconcat parts = each id parts
  {-# INLINE mconcat #-}

each :: (a -> Writes) -> [a] -> Writes
each write xs = writes (\next -> foldrList (\x rest -> oneShot (\bytes used -> run (write x) rest bytes used)) next xs)
{-# INLINE each #-}

-- | Some of the slices may be empty.
runWrites :: Writes -> [Slice]
runWrites whole = unsafePerformIO (stToIO (allocate 112 >>= \first ->
  run whole (\bytes used -> return [Slice bytes 0 used]) first 0))

-- | Gives up a buffer and any more slices. The rest runs in a new one when it is demanded.
handOver :: Bytes -> Int -> [Slice] -> Int -> Step -> ST RealWorld [Slice]
handOver !bytes !used more !wanted next = do
  rest <- unsafeInterleaveST (allocate (max wanted (min 32768 (4 * used + 112))) >>= \fresh -> next fresh 0)
  let !full = Slice bytes 0 used
  if null more then return (full : rest) else return (full : more ++ rest)
{-# NOINLINE handOver #-}

-- | Writes at most this many bytes at an offset, by an action that gives the offset after them.
bounded :: Int -> (Bytes -> Int -> ST RealWorld Int) -> Writes
bounded most write = writes (\next !bytes !used ->
  if used + most <= bytesLength bytes then write bytes used >>= \ !end -> next bytes end
  else handOver bytes used [] most (asStep (\fresh at -> write fresh at >>= \ !end -> next fresh end)))
{-# INLINE bounded #-}

-- | A long slice goes to the output as it is.
slice :: Slice -> Writes
slice piece = writes (\next bytes used ->
  run (if size piece > 8192 then insert piece else copied piece) next bytes used)
{-# INLINE slice #-}

flush :: Writes
flush = insert noBytes

copied :: Slice -> Writes
copied piece = bounded (size piece) (\target at -> at + size piece <$ pour piece target at)
{-# INLINE copied #-}

-- | Ends the buffer. In the output, the slice comes after an empty one that 'isInsertion' knows.
insert :: Slice -> Writes
insert piece = writes (\next bytes used -> handOver bytes used [Slice bytes (-1) (-1), piece] 0 next)
{-# INLINE insert #-}

isInsertion :: Slice -> Bool
isInsertion (Slice _ from _) = from < 0

-- | Where a writer that fills buffers by itself has stopped, and why.
data Progress writer = Ended !Int | Needs !Int !Int writer | Inserts !Int Slice writer

-- | Gives a writer the free part of each buffer, until it ends.
driven :: (writer -> Bytes -> Int -> ST RealWorld (Progress writer)) -> writer -> Writes
driven resume first = writes (\next ->
  let go writer = asStep (\bytes used -> resume writer bytes used >>= \progress -> case progress of
        Ended end -> next bytes end
        Needs end wanted later -> handOver bytes end [] wanted (go later)
        Inserts end piece later -> run (insert piece) (go later) bytes end)
  in go first)
{-# INLINE driven #-}

char8, charUtf8 :: Char -> Writes
char8 c = bounded 1 (\bytes at -> at + 1 <$ write8 bytes at (ord c))
charUtf8 c = bounded 4 (\bytes at ->
  if c < '\x80' then at + 1 <$ write8 bytes at (ord c) else at + widthOf c <$ putWide bytes at c)
{-# INLINE char8 #-}
{-# INLINE charUtf8 #-}

decimal :: Int -> Writes
decimal n = bounded 20 (\bytes at -> writeDecimal bytes at n)
{-# INLINE decimal #-}

-- | Works on negative numbers, since the least Int has no positive counterpart.
writeDecimal :: Bytes -> Int -> Int -> ST s Int
writeDecimal !bytes !at !n
  | n < 0 = write8 bytes at (ord '-') >> digits (at + 1) n
  | otherwise = digits at (negate n)
  where
    digits start m = let !end = measure (start + 1) (-10) m in end <$ fill start (end - 1) m
    measure !end !power !m
      | m > power = end
      | power == -1000000000000000000 = end + 1
      | otherwise = measure (end + 1) (10 * power) m
    fill !start !i !m
      | i < start = return ()
      | otherwise = let !q = m `quot` 10 in write8 bytes i (ord '0' + 10 * q - m) >> fill start (i - 1) q

integerDecimal :: Integer -> Writes
integerDecimal n
  | toInteger narrow == n = decimal narrow
  | otherwise = let digits = integerDigits n in slice (Slice digits 0 (bytesLength digits))
  where narrow = fromInteger n
{-# INLINE integerDecimal #-}

-- | The bits of a number, with no zeros in front.
hexadecimal :: Int -> Writes
hexadecimal n = hexDigits (16 - unsafeShiftR (countLeadingZeros (n .|. 1)) 2) n
{-# INLINE hexadecimal #-}

-- | The low hexadecimal digits of a number, given how many.
hexDigits :: Int -> Int -> Writes
hexDigits count n = bounded 16 (\bytes at -> do
  let !top = unsafeShiftL n (64 - 4 * count)
  write64 bytes at (eightDigits (unsafeShiftR top 32))
  if count > 8 then at + count <$ write64 bytes (at + 8) (eightDigits top) else return (at + count))
{-# INLINE hexDigits #-}

-- | Two digits for each byte.
hexBytes :: Slice -> Writes
hexBytes (Slice source from to) = if to - from <= 4096 then block from else each block [from, from + 4096 .. to - 1]
  where block start = let !end = min to (start + 4096) in bounded (2 * (end - start) + 6) (writeHex source start end)
{-# INLINE hexBytes #-}

writeHex :: Bytes -> Int -> Int -> Bytes -> Int -> ST s Int
writeHex !source !i !end !bytes !at
  | i + 4 <= end = digitsOf 4 (unsafeShiftR (reverseBytes (index32 source i)) 32)
  | i < end = digitsOf 1 (unsafeShiftL (index8 source i) 24)
  | otherwise = return at
  where digitsOf count n = write64 bytes at (eightDigits n) >> writeHex source (i + count) end bytes (at + 2 * count)

-- | The digits of the low half of a word, as its bytes. Each step halves the groups of bits, and puts the higher half first.
eightDigits :: Int -> Int
eightDigits n = nibbles + eachByte (ord '0') + letters * (ord 'a' - ord '9' - 1)
  where
    halve size mask x = unsafeShiftR x size .&. mask .|. unsafeShiftL (x .&. mask) (2 * size)
    !nibbles = halve 4 0x000F000F000F000F (halve 8 0x000000FF000000FF (halve 16 0xFFFF n))
    !letters = unsafeShiftR (nibbles + eachByte 6) 4 .&. eachByte 1
