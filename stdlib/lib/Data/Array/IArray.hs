-- | One interface to every kind of immutable array.
module Data.Array.IArray
  ( module Data.Ix, IArray (bounds), Array
  , array, listArray, accumArray, (!), indices, elems, assocs, (//), accum, amap, ixmap
  , {-# YIELDING #-}, genArray, (!?)
  ) where

import Data.Ix
import Lazyvm.Array.Boxed
import Lazyvm.Array.Class
import Lazyvm.Array.More
import Lazyvm.Array.Unboxed ()
