-- | The array classes with their methods that take offsets. The machine checks every offset.
module Data.Array.Base
  ( IArray (bounds, numElements, unsafeArray, unsafeAt, unsafeReplace, unsafeAccum, unsafeAccumArray)
  , MArray (getBounds, getNumElements, newArray, newArray_, unsafeNewArray_, unsafeRead, unsafeWrite)
  , UArray (..), STUArray (..)
  , array, listArray, accumArray, (!), indices, elems, assocs, (//), accum, amap, ixmap, showsIArray, readIArray
  , newListArray, readArray, writeArray, mapArray, mapIndices, getElems, getAssocs
  , freeze, thaw, unsafeFreeze, unsafeThaw, safeIndex, safeRangeSize, arrEleBottom, eqUArray, cmpUArray
  , castSTUArray, freezeSTUArray, thawSTUArray, unsafeFreezeSTUArray, unsafeThawSTUArray
  ) where

import Lazyvm.Array (safeRangeSize)
import Lazyvm.Array.Boxed ()
import Lazyvm.Array.Class
import Lazyvm.Array.Unboxed
