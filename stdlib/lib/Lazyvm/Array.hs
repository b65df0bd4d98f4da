{-# LANGUAGE BangPatterns, RankNTypes #-}
-- | Boxed arrays, frozen and mutable, with access by offset.
--
-- "Unsafe" here means that an index is not checked against the bounds. The machine still checks
-- every offset against the size.
module Lazyvm.Array where

import Lazyvm.Base (ST, build, foldrList, oneShot, sameObject)
import Lazyvm.Foldable (Foldable (..))
import Lazyvm.Ix
import Lazyvm.Mutable (runST)
import Lazyvm.Read (Read (..), expectIdent, parens, readArgument, readAtPrec)

infixl 9 !, //

-- | The machine's array.
data Slots e

foreign import prim "array.new" newSlots :: Int -> e -> ST s (Slots e)
foreign import prim "array.length" slotCount :: Slots e -> Int
foreign import prim "array.index" indexSlot :: Slots e -> Int -> e
foreign import prim "array.read" readSlot :: Slots e -> Int -> ST s e
foreign import prim "array.write" writeSlot :: Slots e -> Int -> e -> ST s ()
foreign import prim "array.copy" copySlots :: Slots e -> Int -> Slots e -> Int -> Int -> ST s ()

data Array i e = Array !i !i !(Slots e)

data STArray s i e = STArray !i !i !(Slots e)

instance Eq (STArray s i e) where
  STArray _ _ x == STArray _ _ y = sameObject x y

undefinedElement :: e
undefinedElement = errorWithoutStackTrace "(Array.!): undefined array element"
{-# NOINLINE undefinedElement #-}

safeRangeSize :: Ix i => (i, i) -> Int
safeRangeSize limits = let !n = rangeSize limits in if n < 0 then errorWithoutStackTrace "Negative range size" else n

cloneSlots :: Slots e -> ST s (Slots e)
cloneSlots slots = do
  copy <- newSlots (slotCount slots) undefinedElement
  copySlots slots 0 copy 0 (slotCount slots)
  return copy

-- Mutable arrays

newSTArray :: Ix i => (i, i) -> e -> ST s (STArray s i e)
newSTArray (low, high) x = newSlots (safeRangeSize (low, high)) x >>= \slots -> return $! STArray low high slots

boundsSTArray :: STArray s i e -> (i, i)
boundsSTArray (STArray low high _) = (low, high)

numElementsSTArray :: STArray s i e -> Int
numElementsSTArray (STArray _ _ slots) = slotCount slots

unsafeReadSTArray :: STArray s i e -> Int -> ST s e
unsafeReadSTArray (STArray _ _ slots) offset = readSlot slots offset

unsafeWriteSTArray :: STArray s i e -> Int -> e -> ST s ()
unsafeWriteSTArray (STArray _ _ slots) offset x = writeSlot slots offset x

freezeSTArray, unsafeFreezeSTArray :: STArray s i e -> ST s (Array i e)
freezeSTArray (STArray low high slots) = cloneSlots slots >>= \copy -> return $! Array low high copy
unsafeFreezeSTArray (STArray low high slots) = return $! Array low high slots

thawSTArray, unsafeThawSTArray :: Array i e -> ST s (STArray s i e)
thawSTArray (Array low high slots) = cloneSlots slots >>= \copy -> return $! STArray low high copy
unsafeThawSTArray (Array low high slots) = return $! STArray low high slots

-- Making arrays

array :: Ix i => (i, i) -> [(i, e)] -> Array i e
array (low, high) pairs = filled low high (newSlots (safeRangeSize (low, high)) undefinedElement) writeSlot pairs
{-# INLINE array #-}

accumArray :: Ix i => (e -> a -> e) -> e -> (i, i) -> [(i, a)] -> Array i e
accumArray f z (low, high) pairs = filled low high (newSlots (safeRangeSize (low, high)) z) (adjustSlot f) pairs
{-# INLINE accumArray #-}

(//) :: Ix i => Array i e -> [(i, e)] -> Array i e
Array low high slots // pairs = filled low high (cloneSlots slots) writeSlot pairs
{-# INLINE (//) #-}

accum :: Ix i => (e -> a -> e) -> Array i e -> [(i, a)] -> Array i e
accum f (Array low high slots) pairs = filled low high (cloneSlots slots) (adjustSlot f) pairs
{-# INLINE accum #-}

filled :: Ix i => i -> i -> (forall s. ST s (Slots e)) -> (forall s. Slots e -> Int -> a -> ST s ()) -> [(i, a)] -> Array i e
filled low high start store pairs = Array low high (runST (start >>= \slots ->
  foldrList (\(i, x) rest -> let !offset = index (low, high) i in store slots offset x >> rest) (return slots) pairs))
{-# INLINE filled #-}

adjustSlot :: (e -> a -> e) -> Slots e -> Int -> a -> ST s ()
adjustSlot f slots offset x = readSlot slots offset >>= \old -> let !new = f old x in writeSlot slots offset new
{-# INLINE adjustSlot #-}

listArray :: Ix i => (i, i) -> [e] -> Array i e
listArray (low, high) xs = Array low high (slotsFromList (safeRangeSize (low, high)) xs)
{-# INLINE listArray #-}

slotsFromList, slotsFromListFused :: Int -> [e] -> Slots e
slotsFromList count xs = slotsFromListFused count xs
slotsFromListFused !count xs = runST (newSlots count undefinedElement >>= \slots ->
  let store x rest = oneShot (\i -> writeSlot slots i x >> if i + 1 == count then return slots else rest (i + 1))
  in if count == 0 then return slots else foldrList store (\ !_ -> return slots) xs 0)
{-# FUSE slotsFromList = slotsFromListFused #-}

ixmap :: (Ix i, Ix j) => (i, i) -> (i -> j) -> Array j e -> Array i e
ixmap limits f source = listArray limits [source ! f i | i <- range limits]

-- Reading arrays

(!) :: Ix i => Array i e -> i -> e
Array low high slots ! i = indexSlot slots (index (low, high) i)
{-# INLINE (!) #-}

unsafeAt :: Array i e -> Int -> e
unsafeAt (Array _ _ slots) offset = indexSlot slots offset

bounds :: Array i e -> (i, i)
bounds (Array low high _) = (low, high)

numElements :: Array i e -> Int
numElements (Array _ _ slots) = slotCount slots

-- | Holds an element that has been fetched but not evaluated, and so does not hold the array.
data Fetched e = Fetched e

fetch :: Slots e -> Int -> Fetched e
fetch slots offset = runST (readSlot slots offset >>= \x -> return (Fetched x))
{-# INLINE fetch #-}

foldrElems :: (e -> b -> b) -> b -> Array i e -> b
foldrElems f z (Array _ _ slots) = go 0
  where go i = if i == slotCount slots then z else case fetch slots i of Fetched x -> f x (go (i + 1))
{-# INLINE foldrElems #-}

elems :: Array i e -> [e]
elems source = build (\c n -> foldrElems c n source)
{-# INLINE elems #-}

indices :: Ix i => Array i e -> [i]
indices source = range (bounds source)
{-# INLINE indices #-}

assocs :: Ix i => Array i e -> [(i, e)]
assocs (Array low high slots) =
  [(i, x) | i <- range (low, high), Fetched x <- [fetch slots (unsafeIndex (low, high) i)]]
{-# INLINE assocs #-}

instance Functor (Array i) where
  fmap f source@(Array low high slots) = Array low high (slotsFromList (slotCount slots) (map f (elems source)))

instance Foldable (Array i) where
  foldr f z source = foldrElems f z source
  foldl f z source = foldl f z (elems source)
  foldl' f z source = foldl' f z (elems source)
  toList source = elems source
  length source = numElements source
  null source = numElements source == 0

instance Ix i => Traversable (Array i) where
  traverse f source = fmap (listArray (bounds source)) (traverse f (elems source))

instance (Ix i, Eq e) => Eq (Array i e) where
  x == y = if null x then null y else bounds x == bounds y && go 0
    where go i = i == numElements x || unsafeAt x i == unsafeAt y i && go (i + 1)

instance (Ix i, Ord e) => Ord (Array i e) where
  compare x y = if bounds x == bounds y then go 0 else compare (assocs x) (assocs y)
    where go i = if i == numElements x then EQ else compare (unsafeAt x i) (unsafeAt y i) <> go (i + 1)

instance (Ix i, Show i, Show e) => Show (Array i e) where
  showsPrec d source = showParen (d > 9)
    (showString "array " . showsPrec 11 (bounds source) . showChar ' ' . showsPrec 11 (assocs source))

instance (Ix i, Read i, Read e) => Read (Array i e) where
  readPrec = parens (readAtPrec 10 (array <$ expectIdent "array" <*> readArgument <*> readArgument))
