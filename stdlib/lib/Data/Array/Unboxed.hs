-- | Immutable arrays with strict, packed elements.
module Data.Array.Unboxed (module Data.Array.IArray, UArray) where

import Data.Array.IArray
import Lazyvm.Array.Unboxed
