{-# LANGUAGE FlexibleInstances, MultiParamTypeClasses, RoleAnnotations #-}
-- | The representation of the arrays that a pointer can reach.
module Data.Array.Storable.Internals (StorableArray (..), withStorableArray, touchStorableArray, unsafeForeignPtrToStorableArray) where

import Data.Ix (Ix)
import Foreign.ForeignPtr
import Foreign.Ptr (Ptr)
import Foreign.Storable
import Lazyvm.Array (safeRangeSize)
import Lazyvm.Array.Class (MArray (..))

type role StorableArray nominal nominal

data StorableArray i e = StorableArray !i !i !Int !(ForeignPtr e)

instance Storable e => MArray StorableArray e IO where
  getBounds (StorableArray low high _ _) = return (low, high)
  getNumElements (StorableArray _ _ count _) = return count
  unsafeNewArray_ (low, high) = StorableArray low high count <$> mallocForeignPtrArray count
    where count = safeRangeSize (low, high)
  newArray_ limits = unsafeNewArray_ limits
  unsafeRead source i = withStorableArray source (`peekElemOff` i)
  {-# INLINE unsafeRead #-}
  unsafeWrite target i x = withStorableArray target (\p -> pokeElemOff p i x)
  {-# INLINE unsafeWrite #-}

withStorableArray :: StorableArray i e -> (Ptr e -> IO a) -> IO a
withStorableArray (StorableArray _ _ _ managed) use = withForeignPtr managed use
{-# INLINE withStorableArray #-}

touchStorableArray :: StorableArray i e -> IO ()
touchStorableArray (StorableArray _ _ _ managed) = touchForeignPtr managed

unsafeForeignPtrToStorableArray :: Ix i => ForeignPtr e -> (i, i) -> IO (StorableArray i e)
unsafeForeignPtrToStorableArray managed (low, high) = return $! StorableArray low high (safeRangeSize (low, high)) managed
