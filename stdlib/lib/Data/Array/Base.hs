{-# LANGUAGE FlexibleContexts, RankNTypes #-}
-- | The array classes with their methods that take offsets. The machine checks every offset.
module Data.Array.Base
  ( IArray (bounds, numElements, unsafeArray, unsafeAt, unsafeReplace, unsafeAccum, unsafeAccumArray)
  , MArray (getBounds, getNumElements, newArray, newArray_, unsafeNewArray_, unsafeRead, unsafeWrite)
  , UArray (UArray), STUArray (STUArray)
  , array, listArray, accumArray, (!), indices, elems, assocs, (//), accum, amap, ixmap, showsIArray, readIArray
  , newListArray, readArray, writeArray, mapArray, mapIndices, getElems, getAssocs
  , freeze, thaw, unsafeFreeze, unsafeThaw, safeIndex, safeRangeSize, arrEleBottom, eqUArray, cmpUArray
  , castSTUArray, freezeSTUArray, thawSTUArray, unsafeFreezeSTUArray, unsafeThawSTUArray
  , module Data.Array.Base
  , {-# YIELDING #-}, module Lazyvm.Array.More, module Lazyvm.Array.Layout
  ) where

import Data.Ix (Ix)
import Lazyvm.Array (safeRangeSize)
import Lazyvm.Array.Boxed
import Lazyvm.Array.Class
import Lazyvm.Array.Layout
import Lazyvm.Array.More
import Lazyvm.Array.Unboxed (STUArray, UArray)
import Lazyvm.Array.Unboxed hiding (STUArray (..), UArray (..))
import Lazyvm.Base (ST)

-- The general operations, at the types for which GHC names them.

type ListUArray e = forall i. Ix i => (i, i) -> [e] -> UArray i e

listArrayST :: Ix i => (i, i) -> [e] -> ST s (STArray s i e)
listArrayST = newListArray

listUArrayST :: (MArray (STUArray s) e (ST s), Ix i) => (i, i) -> [e] -> ST s (STUArray s i e)
listUArrayST = newListArray

freezeIOArray, unsafeFreezeIOArray :: Ix i => IOArray i e -> IO (Array i e)
freezeIOArray = freeze
unsafeFreezeIOArray = unsafeFreeze

thawIOArray, unsafeThawIOArray :: Ix i => Array i e -> IO (IOArray i e)
thawIOArray = thaw
unsafeThawIOArray = unsafeThaw

cmpIntUArray :: (IArray UArray e, Ord e) => UArray Int e -> UArray Int e -> Ordering
cmpIntUArray = cmpUArray

unsafeReplaceST :: (IArray a e, Ix i) => a i e -> [(Int, e)] -> ST s (STArray s i e)
unsafeReplaceST source pairs = thaw (unsafeReplace source pairs)

unsafeAccumST :: (IArray a e, Ix i) => (e -> x -> e) -> a i e -> [(Int, x)] -> ST s (STArray s i e)
unsafeAccumST f source pairs = thaw source >>= adjusted f pairs

unsafeAccumArrayST :: Ix i => (e -> x -> e) -> e -> (i, i) -> [(Int, x)] -> ST s (STArray s i e)
unsafeAccumArrayST f z limits pairs = newArray limits z >>= adjusted f pairs

unsafeArrayUArray :: (MArray (STUArray s) e (ST s), Ix i) => (i, i) -> [(Int, e)] -> e -> ST s (UArray i e)
unsafeArrayUArray limits pairs z = unsafeAccumArrayUArray (\_ new -> new) z limits pairs

unsafeReplaceUArray :: (MArray (STUArray s) e (ST s), Ix i) => UArray i e -> [(Int, e)] -> ST s (UArray i e)
unsafeReplaceUArray = unsafeAccumUArray (\_ new -> new)

unsafeAccumUArray :: (MArray (STUArray s) e (ST s), Ix i) => (e -> x -> e) -> UArray i e -> [(Int, x)] -> ST s (UArray i e)
unsafeAccumUArray f source pairs = thawSTUArray source >>= adjusted f pairs >>= unsafeFreezeSTUArray

unsafeAccumArrayUArray
  :: (MArray (STUArray s) e (ST s), Ix i) => (e -> x -> e) -> e -> (i, i) -> [(Int, x)] -> ST s (UArray i e)
unsafeAccumArrayUArray f z limits pairs = newArray limits z >>= adjusted f pairs >>= unsafeFreezeSTUArray
