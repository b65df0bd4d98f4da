{-# LANGUAGE CPP, EmptyCase, TypeOperators #-}
-- | Structures that are never empty, and so can be folded with only a semigroup.
module Data.Foldable1
  ( Foldable1 (..), foldr1, foldr1', foldl1, foldl1', intercalate1
  , foldrM1, foldlM1, foldrMapM1, foldlMapM1, maximumBy, minimumBy
  ) where

import Control.Monad (foldM)
import Data.Complex (Complex (..))
import Data.Foldable (foldl', toList)
import Data.Functor.Compose (Compose (..))
import Data.Functor.Identity (Identity (..))
import qualified Data.Functor.Product as Functor
import qualified Data.Functor.Sum as Functor
import Data.List.NonEmpty (NonEmpty (..))
import qualified Data.List.NonEmpty as NonEmpty
import Data.Monoid (Alt (..), Ap (..), Dual (..), Product (..), Sum (..))
import Data.Ord (Down (..))
import Data.Semigroup (First (..), Last (..), Max (..), Min (..))
import Data.Tree (Tree (..))
import Data.Tuple (Solo (..))
import GHC.Generics (M1 (..), Par1 (..), Rec1 (..), V1, (:*:) (..), (:+:) (..), (:.:) (..))
import Prelude hiding (foldl1, foldr1, head, last, maximum, minimum)

-- | An instance needs 'foldMap1' or 'foldrMap1'.
class Foldable t => Foldable1 t where
  fold1 :: Semigroup m => t m -> m
  foldMap1, foldMap1' :: Semigroup m => (a -> m) -> t a -> m
  toNonEmpty :: t a -> NonEmpty a
  maximum, minimum :: Ord a => t a -> a
  head, last :: t a -> a
  foldrMap1, foldrMap1' :: (a -> b) -> (a -> b -> b) -> t a -> b
  foldlMap1, foldlMap1' :: (a -> b) -> (b -> a -> b) -> t a -> b

  fold1 = foldMap1 id
  foldMap1 f = foldrMap1 f (\x rest -> f x <> rest)
  foldMap1' f = foldlMap1' f (\total x -> total <> f x)
  toNonEmpty xs = before (foldMap1 (\x -> Before (x :|)) xs) []
  maximum = foldl1' max
  minimum = foldl1' min
  head = getFirst . foldMap1 First
  last = getLast . foldMap1 Last
  foldrMap1 end step xs = case toNonEmpty xs of first :| rest -> go first rest
    where
      go x [] = end x
      go x (y : ys) = step x (go y ys)
  foldrMap1' end step xs = case NonEmpty.reverse (toNonEmpty xs) of final :| rest -> foldl' (flip step) (end final) rest
  foldlMap1 start step xs = case toNonEmpty xs of first :| rest -> foldl step (start first) rest
  foldlMap1' start step xs = case toNonEmpty xs of first :| rest -> foldl' step (start first) rest

-- | Some elements, to be put before others.
newtype Before a = Before { before :: [a] -> NonEmpty a }

instance Semigroup (Before a) where a <> b = Before (before a . toList . before b)

foldr1, foldr1', foldl1, foldl1' :: Foldable1 t => (a -> a -> a) -> t a -> a
foldr1 = foldrMap1 id
foldr1' = foldrMap1' id
foldl1 = foldlMap1 id
foldl1' = foldlMap1' id

intercalate1 :: (Foldable1 t, Semigroup m) => m -> t m -> m
intercalate1 separator = foldr1 (\x rest -> x <> separator <> rest)

foldrM1, foldlM1 :: (Foldable1 t, Monad m) => (a -> a -> m a) -> t a -> m a
foldrM1 = foldrMapM1 return
foldlM1 = foldlMapM1 return

foldrMapM1 :: (Foldable1 t, Monad m) => (a -> m b) -> (a -> b -> m b) -> t a -> m b
foldrMapM1 end step = foldrMap1 end (\x rest -> rest >>= step x)

foldlMapM1 :: (Foldable1 t, Monad m) => (a -> m b) -> (b -> a -> m b) -> t a -> m b
foldlMapM1 start step xs = case toNonEmpty xs of first :| rest -> start first >>= \total -> foldM step total rest

maximumBy, minimumBy :: Foldable1 t => (a -> a -> Ordering) -> t a -> a
maximumBy order = foldl1' (\x y -> if order x y == GT then x else y)
minimumBy order = foldl1' (\x y -> if order x y == GT then y else x)

instance Foldable1 NonEmpty where
  foldMap1 f = foldrMap1 f (\x rest -> f x <> rest)
  toNonEmpty = id
  head (first :| _) = first

instance Foldable1 Tree where
  head = rootLabel
  foldMap1 f (Node x []) = f x
  foldMap1 f (Node x (child : others)) = f x <> foldMap1 (foldMap1 f) (child :| others)

#define SINGLE(T) instance Foldable1 T where foldMap1 f (T x) = f x

SINGLE(Identity)
SINGLE(Down)
SINGLE(Dual)
SINGLE(Sum)
SINGLE(Product)
SINGLE(First)
SINGLE(Last)
SINGLE(Min)
SINGLE(Max)
SINGLE(Par1)

instance Foldable1 ((,) a) where foldMap1 f (_, x) = f x
instance Foldable1 Complex where foldMap1 f (x :+ y) = f x <> f y
instance Foldable1 f => Foldable1 (Alt f) where foldMap1 f = foldMap1 f . getAlt
instance Foldable1 f => Foldable1 (Ap f) where foldMap1 f = foldMap1 f . getAp
instance (Foldable1 f, Foldable1 g) => Foldable1 (Compose f g) where foldMap1 f = foldMap1 (foldMap1 f) . getCompose

instance (Foldable1 f, Foldable1 g) => Foldable1 (Functor.Product f g) where
  foldMap1 f (Functor.Pair xs ys) = foldMap1 f xs <> foldMap1 f ys

instance (Foldable1 f, Foldable1 g) => Foldable1 (Functor.Sum f g) where
  foldMap1 f (Functor.InL xs) = foldMap1 f xs
  foldMap1 f (Functor.InR ys) = foldMap1 f ys

instance Foldable1 Solo where foldMap1 f (MkSolo x) = f x
instance Foldable1 V1 where foldMap1 _ v = case v of {}
instance Foldable1 f => Foldable1 (Rec1 f) where foldMap1 f = foldMap1 f . unRec1
instance Foldable1 f => Foldable1 (M1 i c f) where foldMap1 f = foldMap1 f . unM1
instance (Foldable1 f, Foldable1 g) => Foldable1 (f :.: g) where foldMap1 f = foldMap1 (foldMap1 f) . unComp1
instance (Foldable1 f, Foldable1 g) => Foldable1 (f :*: g) where foldMap1 f (xs :*: ys) = foldMap1 f xs <> foldMap1 f ys

instance (Foldable1 f, Foldable1 g) => Foldable1 (f :+: g) where
  foldMap1 f (L1 xs) = foldMap1 f xs
  foldMap1 f (R1 ys) = foldMap1 f ys
