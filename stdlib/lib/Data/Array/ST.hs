-- | Mutable arrays in the ST monad.
module Data.Array.ST (module Data.Array.MArray, STArray, STUArray, runSTArray, runSTUArray) where

import Data.Array.MArray
import Lazyvm.Array.Boxed
import Lazyvm.Array.Unboxed
