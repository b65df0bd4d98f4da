-- | Structures with elements of two types that can be folded.
module Data.Bifoldable
  ( Bifoldable (..), bifoldr', bifoldr1, bifoldrM, bifoldl', bifoldl1, bifoldlM
  , bitraverse_, bifor_, bimapM_, biforM_, bimsum, bisequenceA_, bisequence_, biasum
  , biList, binull, bilength, bielem, bimaximum, biminimum, bisum, biproduct, biconcat, biconcatMap
  , biand, bior, biany, biall, bimaximumBy, biminimumBy, binotElem, bifind
  ) where

import Data.Foldable
import Data.Functor.Const
import Data.Monoid (Dual (..), Endo (..))
import Lazyvm.Base (Alternative)

class Bifoldable p where
  {-# MINIMAL bifoldr | bifoldMap #-}
  bifold :: Monoid m => p m m -> m
  bifoldMap :: Monoid m => (a -> m) -> (b -> m) -> p a b -> m
  bifoldr :: (a -> c -> c) -> (b -> c -> c) -> c -> p a b -> c
  bifoldl :: (c -> a -> c) -> (c -> b -> c) -> c -> p a b -> c

  bifold t = bifoldMap id id t
  bifoldMap f g t = bifoldr (\a rest -> f a <> rest) (\b rest -> g b <> rest) mempty t
  bifoldr f g z t = appEndo (bifoldMap (Endo . f) (Endo . g) t) z
  bifoldl f g z t = appEndo (getDual (bifoldMap (backwards f) (backwards g) t)) z

backwards :: (c -> a -> c) -> a -> Dual (Endo c)
backwards step x = Dual (Endo (\acc -> step acc x))

-- | The elements in order, brought to one type. Every function below is a list function of this.
elements :: Bifoldable t => (a -> c) -> (b -> c) -> t a b -> [c]
elements f g t = bifoldr (\a rest -> f a : rest) (\b rest -> g b : rest) [] t

biList :: Bifoldable t => t a a -> [a]
biList t = elements id id t

nonEmptyList :: Bifoldable t => String -> t a a -> [a]
nonEmptyList caller t = case biList t of
  [] -> errorWithoutStackTrace (caller ++ ": empty structure")
  xs -> xs

bifoldr' :: Bifoldable t => (a -> c -> c) -> (b -> c -> c) -> c -> t a b -> c
bifoldr' f g z t = foldr' id z (elements f g t)

bifoldl' :: Bifoldable t => (a -> b -> a) -> (a -> c -> a) -> a -> t b c -> a
bifoldl' f g z t = foldl' (flip id) z (elements (flip f) (flip g) t)

bifoldr1, bifoldl1 :: Bifoldable t => (a -> a -> a) -> t a a -> a
bifoldr1 f t = foldr1 f (nonEmptyList "bifoldr1" t)
bifoldl1 f t = foldl1 f (nonEmptyList "bifoldl1" t)

bifoldrM :: (Bifoldable t, Monad m) => (a -> c -> m c) -> (b -> c -> m c) -> c -> t a b -> m c
bifoldrM f g z t = foldrM id z (elements f g t)

bifoldlM :: (Bifoldable t, Monad m) => (a -> b -> m a) -> (a -> c -> m a) -> a -> t b c -> m a
bifoldlM f g z t = foldlM (flip id) z (elements (flip f) (flip g) t)

bitraverse_, bimapM_ :: (Bifoldable t, Applicative f) => (a -> f c) -> (b -> f d) -> t a b -> f ()
bitraverse_ f g t = bifoldr (\a rest -> f a *> rest) (\b rest -> g b *> rest) (pure ()) t
bimapM_ = bitraverse_

bifor_, biforM_ :: (Bifoldable t, Applicative f) => t a b -> (a -> f c) -> (b -> f d) -> f ()
bifor_ t f g = bitraverse_ f g t
biforM_ = bifor_

bisequence_, bisequenceA_ :: (Bifoldable t, Applicative f) => t (f a) (f b) -> f ()
bisequence_ t = bitraverse_ id id t
bisequenceA_ = bisequence_

biasum, bimsum :: (Bifoldable t, Alternative f) => t (f a) (f a) -> f a
biasum t = asum (biList t)
bimsum = biasum

binull :: Bifoldable t => t a b -> Bool
binull t = null (elements Left Right t)

bilength :: Bifoldable t => t a b -> Int
bilength t = length (elements Left Right t)

bielem, binotElem :: (Bifoldable t, Eq a) => a -> t a a -> Bool
bielem x t = x `elem` biList t
binotElem x t = x `notElem` biList t

bimaximum, biminimum :: (Bifoldable t, Ord a) => t a a -> a
bimaximum t = maximum (nonEmptyList "bimaximum" t)
biminimum t = minimum (nonEmptyList "biminimum" t)

bimaximumBy, biminimumBy :: Bifoldable t => (a -> a -> Ordering) -> t a a -> a
bimaximumBy order t = maximumBy order (nonEmptyList "bifoldl1" t)
biminimumBy order t = minimumBy order (nonEmptyList "bifoldl1" t)

bisum, biproduct :: (Bifoldable t, Num a) => t a a -> a
bisum t = sum (biList t)
biproduct t = product (biList t)

biconcat :: Bifoldable t => t [a] [a] -> [a]
biconcat t = bifold t

biconcatMap :: Bifoldable t => (a -> [c]) -> (b -> [c]) -> t a b -> [c]
biconcatMap f g t = bifoldMap f g t

biand, bior :: Bifoldable t => t Bool Bool -> Bool
biand t = and (biList t)
bior t = or (biList t)

biany, biall :: Bifoldable t => (a -> Bool) -> (b -> Bool) -> t a b -> Bool
biany p q t = or (elements p q t)
biall p q t = and (elements p q t)

bifind :: Bifoldable t => (a -> Bool) -> t a a -> Maybe a
bifind p t = find p (biList t)

instance Bifoldable Either where
  bifoldMap f g x = either f g x

instance Bifoldable Const where
  bifoldMap f _ (Const a) = f a

instance Bifoldable (,) where
  bifoldMap f g ~(a, b) = f a <> g b

instance Bifoldable ((,,) x) where
  bifoldMap f g ~(_, a, b) = f a <> g b

instance Bifoldable ((,,,) x y) where
  bifoldMap f g ~(_, _, a, b) = f a <> g b

instance Bifoldable ((,,,,) x y z) where
  bifoldMap f g ~(_, _, _, a, b) = f a <> g b

instance Bifoldable ((,,,,,) x y z u) where
  bifoldMap f g ~(_, _, _, _, a, b) = f a <> g b

instance Bifoldable ((,,,,,,) x y z u v) where
  bifoldMap f g ~(_, _, _, _, _, a, b) = f a <> g b
