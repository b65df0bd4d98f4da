-- | Boxed arrays, with the constructors that GHC gives them, and access by offset.
module GHC.Arr
  ( Ix (..), Array (Array), STArray (STArray)
  , array, listArray, accumArray, (!), (//), accum, ixmap, bounds, numElements, indices, elems, assocs
  , unsafeAt, safeRangeSize, foldrElems
  , newSTArray, boundsSTArray, numElementsSTArray, readSTArray, writeSTArray, unsafeReadSTArray, unsafeWriteSTArray
  , freezeSTArray, thawSTArray, unsafeFreezeSTArray, unsafeThawSTArray
  ) where

import Lazyvm.Array hiding (Array (..), STArray (..))
import Lazyvm.Array (Array, STArray)
import Lazyvm.Base (ST)
import Lazyvm.Ix (Ix (..))
import Lazyvm.Unboxed.Boxed

readSTArray :: Ix i => STArray s i e -> i -> ST s e
readSTArray source i = unsafeReadSTArray source (index (boundsSTArray source) i)

writeSTArray :: Ix i => STArray s i e -> i -> e -> ST s ()
writeSTArray target i x = unsafeWriteSTArray target (index (boundsSTArray target) i) x
