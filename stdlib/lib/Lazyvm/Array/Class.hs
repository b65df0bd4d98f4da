{-# LANGUAGE BangPatterns, MultiParamTypeClasses #-}
-- | The classes of immutable and mutable arrays, and all that is defined from their methods.
--
-- Freezing and thawing go through hidden methods (see Note [Hidden methods]): when both sides
-- keep their elements alike, they share or copy the 'Storage' whole.
module Lazyvm.Array.Class where

import Data.Ix
import Lazyvm.Array (Slots, cloneSlots, safeRangeSize)
import qualified Lazyvm.Array as Boxed
import Lazyvm.Base (ST, build, foldrList, oneShot)
import Lazyvm.Bytes (Bytes, cloneBytes)
import Lazyvm.Ix (unsafeIndex)
import Lazyvm.Read (expectIdent, parens, readArgument, readAtPrec)
import Text.ParserCombinators.ReadPrec (ReadPrec)

infixl 9 !, //

data Storage e = Boxed !(Slots e) | Packed !Bytes | Opaque

data Transfer = Share | Copy

transfer :: Transfer -> Storage e -> ST s (Storage e)
transfer Copy (Boxed slots) = cloneSlots slots >>= \copy -> return $! Boxed copy
transfer Copy (Packed bytes) = cloneBytes bytes >>= \copy -> return $! Packed copy
transfer _ stored = return stored
{-# INLINE transfer #-}

arrEleBottom :: e
arrEleBottom = errorWithoutStackTrace "MArray: undefined array element"
{-# NOINLINE arrEleBottom #-}

safeIndex :: Ix i => (i, i) -> Int -> i -> Int
safeIndex limits count i
  | 0 <= offset && offset < count = offset
  | otherwise = errorWithoutStackTrace
      ("Error in array index; " ++ shows offset " not in range [0.." ++ shows count ")")
  where offset = index limits i

-- Immutable arrays

class IArray a e where
  bounds :: Ix i => a i e -> (i, i)
  numElements :: Ix i => a i e -> Int
  unsafeArray :: Ix i => (i, i) -> [(Int, e)] -> a i e
  unsafeAt :: Ix i => a i e -> Int -> e
  unsafeReplace :: Ix i => a i e -> [(Int, e)] -> a i e
  unsafeAccum :: Ix i => (e -> x -> e) -> a i e -> [(Int, x)] -> a i e
  unsafeAccumArray :: Ix i => (e -> x -> e) -> e -> (i, i) -> [(Int, x)] -> a i e

  fromElems :: Ix i => (i, i) -> [e] -> a i e
  -- | Passes on an element without evaluating it, and without holding the array.
  withElem :: Ix i => a i e -> Int -> (e -> r) -> r
  storage :: a i e -> Storage e
  -- | How many elements at the fronts of two arrays of one size are equal, as far as is quick to tell.
  equalPrefix :: a i e -> a i e -> Int
  fromStorage :: i -> i -> Int -> Storage e -> Maybe (a i e)

  unsafeReplace source pairs = unsafeAccum (\_ new -> new) source pairs
  unsafeAccum f source pairs = unsafeArray (bounds source)
    (zip [0 ..] (accumulate f (elems source) (numElements source) pairs))
  unsafeAccumArray f z limits pairs = unsafeAccum f (fromElems limits (repeat z)) pairs
  fromElems limits xs = unsafeArray limits (zip [0 .. safeRangeSize limits - 1] xs)
  withElem source offset use = use (unsafeAt source offset)
  storage _ = Opaque
  equalPrefix _ _ = 0
  fromStorage _ _ _ _ = Nothing

accumulate :: (e -> x -> e) -> [e] -> Int -> [(Int, x)] -> [e]
accumulate f xs count pairs = Boxed.elems (Boxed.accum f (Boxed.listArray (0, count - 1) xs) pairs)

byOffset :: Ix i => (i, i) -> [(i, x)] -> [(Int, x)]
byOffset limits pairs = [(offset, x) | (i, x) <- pairs, let !offset = index limits i]
{-# INLINE byOffset #-}

array :: (IArray a e, Ix i) => (i, i) -> [(i, e)] -> a i e
array limits pairs = unsafeArray limits (byOffset limits pairs)
{-# INLINE array #-}

listArray :: (IArray a e, Ix i) => (i, i) -> [e] -> a i e
listArray limits xs = fromElems limits xs
{-# INLINE listArray #-}

accumArray :: (IArray a e, Ix i) => (e -> x -> e) -> e -> (i, i) -> [(i, x)] -> a i e
accumArray f z limits pairs = unsafeAccumArray f z limits (byOffset limits pairs)
{-# INLINE accumArray #-}

(//) :: (IArray a e, Ix i) => a i e -> [(i, e)] -> a i e
source // pairs = unsafeReplace source (byOffset (bounds source) pairs)
{-# INLINE (//) #-}

accum :: (IArray a e, Ix i) => (e -> x -> e) -> a i e -> [(i, x)] -> a i e
accum f source pairs = unsafeAccum f source (byOffset (bounds source) pairs)
{-# INLINE accum #-}

(!) :: (IArray a e, Ix i) => a i e -> i -> e
source ! i = case bounds source of (low, high) -> unsafeAt source (index (low, high) i)
{-# INLINE (!) #-}

indices :: (IArray a e, Ix i) => a i e -> [i]
indices source = range (bounds source)
{-# INLINE indices #-}

elems :: (IArray a e, Ix i) => a i e -> [e]
elems source = build (\c n ->
  let !count = numElements source
      go i = if i == count then n else withElem source i (\x -> c x (go (i + 1)))
  in go 0)
{-# INLINE elems #-}

assocs :: (IArray a e, Ix i) => a i e -> [(i, e)]
assocs source = case bounds source of
  limits@(_, _) -> build (\c n ->
    foldrList (\i rest -> withElem source (unsafeIndex limits i) (\x -> c (i, x) rest)) n (range limits))
{-# INLINE assocs #-}

amap :: (IArray a e', IArray a e, Ix i) => (e' -> e) -> a i e' -> a i e
amap f source = fromElems (bounds source) (map f (elems source))
{-# INLINE amap #-}

ixmap :: (IArray a e, Ix i, Ix j) => (i, i) -> (i -> j) -> a j e -> a i e
ixmap limits f source = fromElems limits [source ! f i | i <- range limits]
{-# INLINE ixmap #-}

showsIArray :: (IArray a e, Ix i, Show i, Show e) => Int -> a i e -> ShowS
showsIArray d source = showParen (d > 9)
  (showString "array " . showsPrec 11 (bounds source) . showChar ' ' . showsPrec 11 (assocs source))

readIArray :: (IArray a e, Ix i, Read i, Read e) => ReadPrec (a i e)
readIArray = parens (readAtPrec 10 (array <$ expectIdent "array" <*> readArgument <*> readArgument))

-- Mutable arrays

class Monad m => MArray a e m where
  getBounds :: Ix i => a i e -> m (i, i)
  getNumElements :: Ix i => a i e -> m Int
  newArray :: Ix i => (i, i) -> e -> m (a i e)
  newArray_, unsafeNewArray_ :: Ix i => (i, i) -> m (a i e)
  unsafeRead :: Ix i => a i e -> Int -> m e
  unsafeWrite :: Ix i => a i e -> Int -> e -> m ()

  getStorage :: Transfer -> a i e -> m (Storage e)
  onStorage :: Transfer -> i -> i -> Int -> Storage e -> m (Maybe (a i e))

  newArray limits x = unsafeNewArray_ limits >>= \target ->
    target <$ mapM_ (\i -> unsafeWrite target i x) [0 .. safeRangeSize limits - 1]
  newArray_ limits = newArray limits arrEleBottom
  unsafeNewArray_ limits = newArray limits arrEleBottom
  getStorage _ _ = return Opaque
  onStorage _ _ _ _ _ = return Nothing

readArray :: (MArray a e m, Ix i) => a i e -> i -> m e
readArray source i = getBounds source >>= \(low, high) -> unsafeRead source (index (low, high) i)
{-# INLINE readArray #-}

writeArray :: (MArray a e m, Ix i) => a i e -> i -> e -> m ()
writeArray target i x = getBounds target >>= \(low, high) -> unsafeWrite target (index (low, high) i) x
{-# INLINE writeArray #-}

newListArray :: (MArray a e m, Ix i) => (i, i) -> [e] -> m (a i e)
newListArray limits xs = newArray_ limits >>= \target -> getNumElements target >>= \count ->
  let store x rest = oneShot (\i -> unsafeWrite target i x >> if i + 1 == count then return target else rest (i + 1))
  in if count == 0 then return target else foldrList store (\ !_ -> return target) xs 0
{-# INLINE newListArray #-}

getElems :: (MArray a e m, Ix i) => a i e -> m [e]
getElems source = getNumElements source >>= \count -> go (count - 1) []
  where go i xs = if i < 0 then return xs else unsafeRead source i >>= \x -> go (i - 1) (x : xs)
{-# INLINE getElems #-}

getAssocs :: (MArray a e m, Ix i) => a i e -> m [(i, e)]
getAssocs source = getBounds source >>= \limits -> getElems source >>= \xs -> return (zip (range limits) xs)

adjusted :: (MArray a e m, Ix i) => (e -> x -> e) -> [(Int, x)] -> a i e -> m (a i e)
adjusted f pairs target = target <$ mapM_ (\(i, x) -> unsafeRead target i >>= \old -> unsafeWrite target i $! f old x) pairs

mapArray :: (MArray a e' m, MArray a e m, Ix i) => (e' -> e) -> a i e' -> m (a i e)
mapArray f source = do
  count <- getNumElements source
  target <- getBounds source >>= newArray_
  let go i = if i == count then return target else unsafeRead source i >>= \x -> unsafeWrite target i (f x) >> go (i + 1)
  go 0
{-# INLINE mapArray #-}

mapIndices :: (MArray a e m, Ix i, Ix j) => (i, i) -> (i -> j) -> a j e -> m (a i e)
mapIndices limits f source = do
  target <- newArray_ limits
  target <$ mapM_ (\i -> readArray source (f i) >>= unsafeWrite target (unsafeIndex limits i)) (range limits)

freeze, unsafeFreeze :: (Ix i, MArray a e m, IArray b e) => a i e -> m (b i e)
freeze source = freezeBy Copy source
unsafeFreeze source = freezeBy Share source

freezeBy :: (Ix i, MArray a e m, IArray b e) => Transfer -> a i e -> m (b i e)
freezeBy how source = do
  (low, high) <- getBounds source
  count <- getNumElements source
  stored <- getStorage how source
  case fromStorage low high count stored of
    Just frozen -> return frozen
    Nothing -> getElems source >>= \xs -> return $! fromElems (low, high) xs
{-# INLINE freezeBy #-}

thaw, unsafeThaw :: (Ix i, IArray a e, MArray b e m) => a i e -> m (b i e)
thaw source = thawBy Copy source
unsafeThaw source = thawBy Share source

thawBy :: (Ix i, IArray a e, MArray b e m) => Transfer -> a i e -> m (b i e)
thawBy how source = case bounds source of
  (low, high) -> onStorage how low high (numElements source) (storage source)
    >>= maybe (newListArray (low, high) (elems source)) return
{-# INLINE thawBy #-}
