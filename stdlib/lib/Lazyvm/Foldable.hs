{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The Foldable class and the functions over it.
--
-- Functions that have a list version go through 'toList', which is the identity on lists and a
-- fusing producer on everything else, so both kinds of argument get a plain loop.
module Lazyvm.Foldable
  ( Foldable (..)
  , foldrM, foldlM, traverse_, for_, sequenceA_, asum, mapM_, forM_, sequence_, msum
  , concat, concatMap, and, or, any, all, maximumBy, minimumBy, notElem, find
  ) where

import Lazyvm.Base
import qualified Lazyvm.List as List
import Lazyvm.Monoid

infix 4 `elem`, `notElem`

class Foldable t where
  {-# MINIMAL foldMap | foldr #-}
  fold :: Monoid m => t m -> m
  foldMap, foldMap' :: Monoid m => (a -> m) -> t a -> m
  foldr, foldr' :: (a -> b -> b) -> b -> t a -> b
  foldl, foldl' :: (b -> a -> b) -> b -> t a -> b
  foldr1, foldl1 :: (a -> a -> a) -> t a -> a
  toList :: t a -> [a]
  null :: t a -> Bool
  length :: t a -> Int
  elem :: Eq a => a -> t a -> Bool
  maximum, minimum :: Ord a => t a -> a
  sum, product :: Num a => t a -> a

  fold t = foldMap id t
  foldMap f t = foldr (\x rest -> mappend (f x) rest) mempty t
  foldMap' f t = foldl' (\acc x -> acc <> f x) mempty t
  foldr f z t = case foldMap (\x -> RightToLeft (f x)) t of RightToLeft run -> run z
  foldr' f z t = foldl (\k x acc -> k $! f x acc) id t z
  foldl f z t = case foldMap (\x -> LeftToRight (\acc -> f acc x)) t of LeftToRight run -> run z
  foldl' f z t = foldr (\x k -> oneShot (\acc -> k $! f acc x)) id t z
  foldr1 f t = List.foldr1 f (nonEmptyList "foldr1" t)
  foldl1 f t = List.foldl1 f (nonEmptyList "foldl1" t)
  toList t = build (\c n -> foldr c n t)
  null t = foldr (\_ _ -> False) True t
  length t = foldl' (\n _ -> addInt n 1) 0 t
  elem x t = any (x ==) t
  maximum t = List.maximum (nonEmptyList "maximum" t)
  minimum t = List.minimum (nonEmptyList "minimum" t)
  sum t = foldl' (+) 0 t
  product t = foldl' (*) 1 t

-- | Functions under composition, which turn 'foldMap' into the two directed folds.
newtype RightToLeft a = RightToLeft (a -> a)
newtype LeftToRight a = LeftToRight (a -> a)

instance Semigroup (RightToLeft a) where
  RightToLeft f <> RightToLeft g = RightToLeft (\x -> f (g x))

instance Monoid (RightToLeft a) where
  mempty = RightToLeft id

instance Semigroup (LeftToRight a) where
  LeftToRight f <> LeftToRight g = LeftToRight (\x -> g (f x))

instance Monoid (LeftToRight a) where
  mempty = LeftToRight id

nonEmptyList :: Foldable t => String -> t a -> [a]
nonEmptyList function t = case toList t of
  [] -> errorEmptyStructure function
  xs -> xs

errorEmptyStructure :: String -> a
errorEmptyStructure function = errorWithoutStackTrace (function ++ ": empty structure")
{-# NOINLINE errorEmptyStructure #-}

instance Foldable [] where
  fold xs = foldrList mappend mempty xs
  foldMap f xs = foldrList (\x rest -> mappend (f x) rest) mempty xs
  foldr f z xs = foldrList f z xs
  foldr' f z xs = List.foldl' (\acc x -> f x acc) z (List.reverse xs)
  foldl f z xs = List.foldl f z xs
  foldl' f z xs = List.foldl' f z xs
  foldr1 f xs = List.foldr1 f xs
  foldl1 f xs = List.foldl1 f xs
  toList xs = xs
  null xs = List.null xs
  length xs = List.length xs
  elem x xs = List.elem x xs
  maximum xs = List.maximum xs
  minimum xs = List.minimum xs
  sum xs = List.sum xs
  product xs = List.product xs

instance Foldable Maybe where
  foldMap f m = maybe mempty f m
  foldr f z m = maybe z (\x -> f x z) m
  foldl f z m = maybe z (f z) m

instance Foldable NonEmpty where
  foldMap f ~(x :| xs) = mappend (f x) (foldMap f xs)
  foldr f z ~(x :| xs) = f x (foldrList f z xs)
  foldl f z (x :| xs) = List.foldl f (f z x) xs
  foldl1 f (x :| xs) = List.foldl f x xs
  toList ~(x :| xs) = x : xs
  length (_ :| xs) = 1 + List.length xs

instance Foldable (Either e) where
  foldMap f e = either (const mempty) f e
  foldr f z e = either (const z) (\x -> f x z) e

instance Foldable ((,) c) where
  foldMap f (_, x) = f x
  foldr f z (_, x) = f x z

foldrM :: (Foldable t, Monad m) => (a -> b -> m b) -> b -> t a -> m b
foldrM f z t = foldl (\k x acc -> f x acc >>= k) return t z

foldlM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldlM f z t = foldlListM f z (toList t)
{-# INLINE foldlM #-}

foldlListM, foldlListMFused :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldlListM _ z [] = return z
foldlListM f z (x : xs) = f z x >>= \next -> foldlListM f next xs
foldlListMFused f z xs = foldrList (\x k -> oneShot (\acc -> f acc x >>= k)) return xs z
{-# FUSE foldlListM = foldlListMFused #-}

traverse_ :: (Foldable t, Applicative f) => (a -> f b) -> t a -> f ()
traverse_ f t = foldr (\x rest -> f x *> rest) (pure ()) t
{-# INLINE traverse_ #-}

for_ :: (Foldable t, Applicative f) => t a -> (a -> f b) -> f ()
for_ t f = traverse_ f t
{-# INLINE for_ #-}

mapM_ :: (Foldable t, Monad m) => (a -> m b) -> t a -> m ()
mapM_ f t = foldr (\x rest -> f x >> rest) (return ()) t
{-# INLINE mapM_ #-}

forM_ :: (Foldable t, Monad m) => t a -> (a -> m b) -> m ()
forM_ t f = mapM_ f t
{-# INLINE forM_ #-}

sequenceA_ :: (Foldable t, Applicative f) => t (f a) -> f ()
sequenceA_ t = foldr (*>) (pure ()) t
{-# INLINE sequenceA_ #-}

sequence_ :: (Foldable t, Monad m) => t (m a) -> m ()
sequence_ t = foldr (>>) (return ()) t
{-# INLINE sequence_ #-}

asum :: (Foldable t, Alternative f) => t (f a) -> f a
asum t = foldr (<|>) empty t

msum :: (Foldable t, MonadPlus m) => t (m a) -> m a
msum t = asum t

concat :: Foldable t => t [a] -> [a]
concat t = List.concat (toList t)
{-# INLINE concat #-}

concatMap :: Foldable t => (a -> [b]) -> t a -> [b]
concatMap f t = List.concatMap f (toList t)
{-# INLINE concatMap #-}

and, or :: Foldable t => t Bool -> Bool
and t = List.and (toList t)
or t = List.or (toList t)
{-# INLINE and #-}
{-# INLINE or #-}

any, all :: Foldable t => (a -> Bool) -> t a -> Bool
any p t = List.any p (toList t)
all p t = List.all p (toList t)
{-# INLINE any #-}
{-# INLINE all #-}

notElem :: (Foldable t, Eq a) => a -> t a -> Bool
notElem x t = not (elem x t)
{-# INLINE notElem #-}

-- | Of equal elements, 'maximumBy' gives the last and 'minimumBy' the first.
maximumBy, minimumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
maximumBy order t = List.foldl1' larger (nonEmptyList "maximumBy" t)
  where larger x y = case order x y of { GT -> x; _ -> y }
minimumBy order t = List.foldl1' smaller (nonEmptyList "minimumBy" t)
  where smaller x y = case order x y of { GT -> y; _ -> x }

find :: Foldable t => (a -> Bool) -> t a -> Maybe a
find p t = foldr (\x rest -> if p x then Just x else rest) Nothing t
{-# INLINE find #-}
