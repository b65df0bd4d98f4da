-- | Conversions between arrays that share their elements.
module Data.Array.Unsafe (unsafeFreeze, unsafeThaw, castSTUArray, castIOUArray) where

import Lazyvm.Array.Boxed ()
import Lazyvm.Array.Class
import Lazyvm.Array.Unboxed
