-- | One interface to every kind of mutable array.
module Data.Array.MArray
  ( module Data.Ix, MArray (getBounds, newArray, newArray_)
  , newListArray, readArray, writeArray, mapArray, mapIndices, getElems, getAssocs, freeze, thaw
  , {-# YIELDING #-}, newGenArray, modifyArray, modifyArray'
  ) where

import Data.Ix
import Lazyvm.Array.Boxed ()
import Lazyvm.Array.Class
import Lazyvm.Array.More
import Lazyvm.Array.Unboxed ()
