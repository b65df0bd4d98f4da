{-# LANGUAGE NoImplicitPrelude #-}
-- | The Semigroup and Monoid classes. They come after Lazyvm.Real, since 'stimes' needs Integral.
module Lazyvm.Monoid
  ( Semigroup (..), Monoid (..), stimesMonoid, stimesIdempotent, stimesIdempotentMonoid
  ) where

import Lazyvm.Base
import Lazyvm.List
import Lazyvm.Real

infixr 6 <>

class Semigroup a where
  (<>) :: a -> a -> a
  sconcat :: NonEmpty a -> a
  stimes :: Integral b => b -> a -> a

  sconcat (x :| xs) = foldr1 (<>) (x : xs)
  stimes n x
    | n <= 0 = errorWithoutStackTrace "stimes: positive multiplier expected"
    | otherwise = byDoubling (<>) n x

class Semigroup a => Monoid a where
  mempty :: a
  mappend :: a -> a -> a
  mconcat :: [a] -> a

  mappend x y = x <> y
  mconcat xs = foldrList mappend mempty xs

byDoubling :: Integral b => (a -> a -> a) -> b -> a -> a
byDoubling combine n x
  | n == 1 = x
  | even n = doubled
  | otherwise = combine doubled x
  where doubled = byDoubling combine (quot n 2) (combine x x)

stimesMonoid, stimesIdempotentMonoid :: (Integral b, Monoid a) => b -> a -> a
stimesMonoid n x = bySign "stimesMonoid:" n mempty (byDoubling mappend n x)
stimesIdempotentMonoid n x = bySign "stimesIdempotentMonoid:" n mempty x

stimesIdempotent :: Integral b => b -> a -> a
stimesIdempotent n x
  | n <= 0 = errorWithoutStackTrace "stimesIdempotent: positive multiplier expected"
  | otherwise = x

bySign :: Integral b => String -> b -> a -> a -> a
bySign caller n zero positive = case compare n 0 of
  LT -> errorWithoutStackTrace (caller ++ " negative multiplier")
  EQ -> zero
  GT -> positive

instance Semigroup [a] where
  xs <> ys = xs ++ ys
  stimes n xs = bySign "stimes: []," n [] (copies n)
    where copies left = if left == 0 then [] else xs ++ copies (left - 1)

instance Monoid [a] where
  mempty = []
  mconcat xss = concat xss

instance Semigroup (NonEmpty a) where
  ~(x :| xs) <> ~(y :| ys) = x :| (xs ++ y : ys)

instance Semigroup () where
  _ <> _ = ()
  sconcat _ = ()
  stimes _ _ = ()

instance Monoid () where
  mempty = ()
  mconcat _ = ()

instance Semigroup Ordering where
  x <> y = thenCompare x y
  stimes n x = stimesIdempotentMonoid n x

instance Monoid Ordering where
  mempty = EQ

instance Semigroup a => Semigroup (Maybe a) where
  Nothing <> y = y
  x <> Nothing = x
  Just x <> Just y = Just (x <> y)
  stimes _ Nothing = Nothing
  stimes n (Just x) = bySign "stimes: Maybe," n Nothing (Just (stimes n x))

instance Semigroup a => Monoid (Maybe a) where
  mempty = Nothing

instance Semigroup (Either a b) where
  Left _ <> y = y
  x <> _ = x

instance Semigroup b => Semigroup (a -> b) where
  f <> g = \x -> f x <> g x
  stimes n f = \x -> stimes n (f x)

instance Monoid b => Monoid (a -> b) where
  mempty = \_ -> mempty

instance Semigroup a => Semigroup (IO a) where
  x <> y = liftA2 (<>) x y

instance Monoid a => Monoid (IO a) where
  mempty = pure mempty

instance Semigroup a => Semigroup (ST s a) where
  x <> y = liftA2 (<>) x y

instance Monoid a => Monoid (ST s a) where
  mempty = pure mempty

instance Monoid w => Applicative ((,) w) where
  pure x = (mempty, x)
  (u, f) <*> (v, x) = (u <> v, f x)

instance Monoid w => Monad ((,) w) where
  (u, x) >>= f = case f x of (v, y) -> (u <> v, y)
