{-# LANGUAGE BangPatterns, ExistentialQuantification #-}
-- | Times library functions at two sizes. @scripts/library-costs@ runs it under both compilers.
--
-- No compiler can share or drop the calls that are timed: each takes its arguments from the next
-- record of a ring that is built at run time, and its result is passed on to the next round.
module Harness (Case, Touch (..), (=:), (~:), (=!), measure, shuffled, spread, force) where

import Control.DeepSeq (NFData (..), force)
import Control.Exception (SomeException, evaluate, try)
import Control.Monad (forM, forM_, replicateM, when)
import Data.Bits (shiftR, xor, (.&.))
import Data.IORef (IORef, newIORef, readIORef)
import Data.List (foldl', sortOn)
import System.CPUTime (getCPUTime)
import System.Environment (getArgs)
import System.IO (BufferMode (..), hPutStrLn, hSetBuffering, stderr)
import System.Mem (performGC)

infix 0 =:, ~:, =!

-- | A name, and a loop that makes so many calls and gives the last result.
-- The name is that of an export, and may go on with a space and a remark.
data Case input = forall result. Show result => Case String (Int -> [input] -> IO result)

-- | Evaluates a result, except for the insides of the containers in it.
class Touch a where
  touch :: a -> ()
  touch x = x `seq` ()

instance Touch Int
instance Touch Bool
instance Touch a => Touch (Maybe a) where touch = maybe () touch
instance Touch a => Touch [a] where touch = foldr (seq . touch) ()
instance (Touch a, Touch b) => Touch (a, b) where touch (a, b) = touch a `seq` touch b
instance (Touch a, Touch b, Touch c) => Touch (a, b, c) where touch (a, b, c) = touch a `seq` touch (b, c)

-- | A call whose result is evaluated in full.
(=:) :: (NFData result, Show result) => String -> (input -> result) -> Case input
name =: f = Case name (calls rnf (return . f))
{-# INLINE (=:) #-}

-- | A call that takes less time than a walk over its result would.
(~:) :: (Touch result, Show result) => String -> (input -> result) -> Case input
name ~: f = Case name (calls touch (return . f))
{-# INLINE (~:) #-}

-- | An action whose result is evaluated in full.
(=!) :: (NFData result, Show result) => String -> (input -> IO result) -> Case input
name =! action = Case name (calls rnf action)
{-# INLINE (=!) #-}

calls :: (result -> ()) -> (input -> IO result) -> Int -> [input] -> IO result
calls demand call = \count ring -> go count ring (error "no call was made")
  where
    go !left (x : rest) _ | left > (0 :: Int) = call x >>= \ !result -> demand result `seq` go (left - 1) rest result
    go _ _ latest = return latest
{-# INLINE calls #-}

sizes :: [Int]
sizes = [256, 16384]

-- | The entry of each program, given the inputs of a size. Without arguments it lists the cases.
-- Otherwise they are the number of batches and the names to time. It reports on stderr, since
-- some cases write to stdout.
measure :: (Int -> IO [input]) -> [Case input] -> IO ()
measure inputs cases = hSetBuffering stderr LineBuffering >> getArgs >>= \args -> case args of
  [] -> forM_ cases (\(Case name _) -> hPutStrLn stderr name)
  batches : names -> do
    rings <- forM sizes (\size -> inputs size >>= mapM evaluate >>= newRing)
    performGC
    forM_ cases $ \it@(Case name _) -> when (name `elem` names) $ forM_ rings $ \ring -> do
      outcome <- try (timeCase (read batches) ring it)
      hPutStrLn stderr (name ++ "\t" ++ either (\e -> "0\t" ++ show (show (e :: SomeException))) id outcome)
  where newRing records = let ring = cycle records in evaluate (ring !! length records) >> newIORef ring

-- | The nanoseconds that a call takes in the quickest batch, and a hash of some results.
timeCase :: Int -> IORef [input] -> Case input -> IO String
timeCase batches ring (Case _ run) = do
  shown <- forM [1, 2] (\count -> readIORef ring >>= run count >>= evaluate . hash . take 10000 . show)
  (count, first) <- calibrate 1 >>= calibrate . fst
  -- A batch should take a millisecond. Where one call takes longer, there are fewer.
  times <- replicateM (max 1 (min batches (floor (fromIntegral batches * 1500000 / first)))) (batch count)
  return (show (minimum (first : times) / fromIntegral count) ++ "\t" ++ show shown)
  where
    batch :: Int -> IO Double
    batch count = do
      records <- readIORef ring
      start <- getCPUTime
      _ <- run count records
      end <- getCPUTime
      return (fromIntegral (end - start) / 1000)
    calibrate count = batch count >>= \nanoseconds ->
      if nanoseconds >= 700000 then return (count, nanoseconds) else calibrate (2 * count)
    hash = foldl' (\h c -> (31 * h + fromEnum c) .&. 0xFFFFFFFF) 0

-- | The numbers below a bound, in an order that looks random.
shuffled :: Int -> [Int]
shuffled bound = sortOn scramble [0 .. bound - 1]
  where
    scramble = mix . mix . (+ 1)
    mix x = let y = x * 0x2C1B3C6D .&. 0x3FFFFFFF in y `xor` shiftR y 15

-- | One number below a bound for each record of a ring.
spread :: Int -> [Int]
spread bound = take 64 (shuffled bound)
