-- | Conversions between arrays that share their elements.
module Data.Array.Unsafe
  ( unsafeFreeze, unsafeThaw, castSTUArray, castIOUArray
  , {-# YIELDING #-}, unsafeForeignPtrToStorableArray
  ) where

import Data.Array.Storable.Internals
import Lazyvm.Array.Boxed ()
import Lazyvm.Array.Class
import Lazyvm.Array.Unboxed
