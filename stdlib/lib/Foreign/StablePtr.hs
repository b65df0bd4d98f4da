-- | Addresses that stand for Haskell values, and keep them alive.
module Foreign.StablePtr
  ( StablePtr, newStablePtr, deRefStablePtr, freeStablePtr, castStablePtrToPtr, castPtrToStablePtr
  ) where

import Foreign.Storable ()
import Lazyvm.Foreign.Ptr
