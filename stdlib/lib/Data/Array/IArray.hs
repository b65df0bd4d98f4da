-- | One interface to every kind of immutable array.
module Data.Array.IArray
  ( module Data.Ix, IArray (bounds), Array
  , array, listArray, accumArray, (!), indices, elems, assocs, (//), accum, amap, ixmap
  ) where

import Data.Ix
import Lazyvm.Array.Boxed
import Lazyvm.Array.Class
import Lazyvm.Array.Unboxed ()
