{-# LANGUAGE FlexibleInstances, MultiParamTypeClasses, RankNTypes #-}
-- | The instances of the array classes for arrays of lazy elements.
module Lazyvm.Array.Boxed (Array, STArray, IOArray (..), runSTArray) where

import Lazyvm.Array (Array (..), Fetched (..), STArray (..), Slots)
import qualified Lazyvm.Array as Boxed
import Lazyvm.Array.Class
import Lazyvm.Base (ST, foldrList)
import qualified Lazyvm.LazyST as Lazy
import Lazyvm.Mutable (RealWorld, runST, stToIO)

storing :: (i, i) -> (forall s. ST s (Slots e)) -> (forall s. Slots e -> Int -> x -> ST s ()) -> [(Int, x)] -> Array i e
storing (low, high) start store pairs = Array low high (runST (start >>= \slots ->
  foldrList (\(offset, x) rest -> store slots offset x >> rest) (return slots) pairs))
{-# INLINE storing #-}

instance IArray Array e where
  bounds source = Boxed.bounds source
  numElements source = Boxed.numElements source
  unsafeAt source offset = Boxed.unsafeAt source offset
  unsafeArray limits pairs =
    storing limits (Boxed.newSlots (Boxed.safeRangeSize limits) Boxed.undefinedElement) Boxed.writeSlot pairs
  {-# INLINE unsafeArray #-}
  unsafeReplace (Array low high slots) pairs = storing (low, high) (Boxed.cloneSlots slots) Boxed.writeSlot pairs
  {-# INLINE unsafeReplace #-}
  unsafeAccum f (Array low high slots) pairs = storing (low, high) (Boxed.cloneSlots slots) (Boxed.adjustSlot f) pairs
  {-# INLINE unsafeAccum #-}
  unsafeAccumArray f z limits pairs =
    storing limits (Boxed.newSlots (Boxed.safeRangeSize limits) z) (Boxed.adjustSlot f) pairs
  {-# INLINE unsafeAccumArray #-}
  fromElems limits xs = Boxed.listArray limits xs
  {-# INLINE fromElems #-}
  withElem (Array _ _ slots) offset use = case Boxed.fetch slots offset of Fetched x -> use x
  {-# INLINE withElem #-}
  storage (Array _ _ slots) = Boxed slots
  fromStorage low high _ (Boxed slots) = Just $! Array low high slots
  fromStorage _ _ _ _ = Nothing

instance MArray (STArray s) e (ST s) where
  getBounds (STArray low high _) = return (low, high)
  getNumElements source = return $! Boxed.numElementsSTArray source
  newArray limits x = Boxed.newSTArray limits x
  unsafeRead source offset = Boxed.unsafeReadSTArray source offset
  unsafeWrite target offset x = Boxed.unsafeWriteSTArray target offset x
  getStorage how (STArray _ _ slots) = transfer how (Boxed slots)
  onStorage how low high _ stored@(Boxed _) = transfer how stored >>= \(Boxed slots) -> return (Just $! STArray low high slots)
  onStorage _ _ _ _ _ = return Nothing

instance MArray (STArray s) e (Lazy.ST s) where
  getBounds source = Lazy.strictToLazyST (getBounds source)
  getNumElements source = Lazy.strictToLazyST (getNumElements source)
  newArray limits x = Lazy.strictToLazyST (newArray limits x)
  unsafeRead source offset = Lazy.strictToLazyST (unsafeRead source offset)
  unsafeWrite target offset x = Lazy.strictToLazyST (unsafeWrite target offset x)

runSTArray :: (forall s. ST s (STArray s i e)) -> Array i e
runSTArray action = runST (action >>= Boxed.unsafeFreezeSTArray)
{-# INLINE runSTArray #-}

newtype IOArray i e = IOArray (STArray RealWorld i e)
  deriving Eq

instance MArray IOArray e IO where
  getBounds (IOArray source) = stToIO (getBounds source)
  getNumElements (IOArray source) = stToIO (getNumElements source)
  newArray limits x = stToIO (newArray limits x >>= \made -> return $! IOArray made)
  unsafeRead (IOArray source) offset = stToIO (unsafeRead source offset)
  unsafeWrite (IOArray target) offset x = stToIO (unsafeWrite target offset x)
  getStorage how (IOArray source) = stToIO (getStorage how source)
  onStorage how low high count stored = stToIO (fmap (fmap IOArray) (onStorage how low high count stored))
