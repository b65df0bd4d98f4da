{-# LANGUAGE FlexibleContexts, ScopedTypeVariables #-}
-- Every width of packed element, and the conversions between kinds of array.
import Control.Exception
import Data.Array.Base (numElements, unsafeAt, unsafeRead, unsafeWrite)
import Data.Array.IO
import Data.Array.ST
import Data.Array.Unboxed
import Data.Array.Unsafe
import Data.Int
import Data.Word

-- Fills an array with one value, and stores another next to a byte's edge.
neighbours :: forall e. (IArray UArray e, MArray IOUArray e IO, Show e) => e -> e -> IO ()
neighbours x y = do
  cells <- newArray (-1, 8 :: Int) x
  writeArray cells 6 y
  frozen <- freeze (cells :: IOUArray Int e)
  writeArray cells 7 y
  got <- readArray cells 7
  print (elems (frozen :: UArray Int e), got)

attempt :: Show a => IO a -> IO ()
attempt action = (action >>= evaluate >>= print) `catch` \(ErrorCall message) -> putStrLn message

main :: IO ()
main = do
  neighbours True False >> neighbours False True >> neighbours 'a' '\x10FFFF'
  neighbours (-0.0) (1 / 3 :: Double) >> neighbours 0.1 (-1 / 0 :: Float)
  neighbours (-1) (minBound :: Int) >> neighbours 1 (maxBound :: Word)
  neighbours (-2) (minBound :: Int8) >> neighbours (-2) (minBound :: Int16)
  neighbours (-2) (minBound :: Int32) >> neighbours (-2) (minBound :: Int64)
  neighbours 1 (maxBound :: Word8) >> neighbours 258 (maxBound :: Word16)
  neighbours 1 (maxBound :: Word32) >> neighbours 1 (maxBound :: Word64)
  let small = listArray ('a', 'c') [1, 2] :: UArray Char Int
  print (Just small, small // [('c', 9)], accum (+) small [('a', 1), ('a', 1)], amap even small)
  print (ixmap (0, 1 :: Int) (toEnum . (+ 97)) small, numElements small, unsafeAt small 1, read (show small) == small)
  print (accumArray (||) False ((0, 0), (1, 1)) [((1, 0), True)] :: UArray (Int, Int) Bool)
  print (listArray (1, 0) [] == (listArray (5, 2) [1 ..] :: UArray Int Int), compare small (small // [('b', 0)]))
  print (elems (listArray (0, 1) (1 : 2 : undefined) :: UArray Int Int))
  print (runSTUArray (thaw (listArray (0, 1) "xy" :: Array Int Char)), runSTArray (thaw small))
  print (runSTUArray (newListArray (0, 0 :: Int) [1 :: Double] >>= castSTUArray) ! 0 :: Word64)
  print (runSTUArray (do { a <- thaw small; unsafeRead a 0 >>= unsafeWrite a 2; mapIndices ('b', 'c') id a >>= mapArray negate }), small)
  shared <- newListArray (0, 2) "ab" :: IO (IOArray Int Char)
  attempt (readArray shared 2)
  writeArray shared 2 'c'
  getAssocs shared >>= print
  unsafeFreeze shared >>= \frozen -> print (frozen :: Array Int Char, shared == shared)
  attempt (return (small ! 'z'))
  attempt (return (length (elems (listArray (0, 1) [undefined] :: Array Int ()))))
