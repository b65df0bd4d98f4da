{-# LANGUAGE QuantifiedConstraints #-}
-- | Types that are functors in two parameters.
module Data.Bifunctor (Bifunctor (..)) where

import Data.Functor.Const

class (forall a. Functor (p a)) => Bifunctor p where
  {-# MINIMAL bimap | first, second #-}
  bimap :: (a -> b) -> (c -> d) -> p a c -> p b d
  first :: (a -> b) -> p a c -> p b c
  second :: (b -> c) -> p a b -> p a c

  bimap f g x = first f (second g x)
  first f x = bimap f id x
  second g x = bimap id g x

instance Bifunctor Either where
  bimap f _ (Left a) = Left (f a)
  bimap _ g (Right b) = Right (g b)

instance Bifunctor Const where
  bimap f _ (Const a) = Const (f a)

instance Bifunctor (,) where
  bimap f g ~(a, b) = (f a, g b)
  first f ~(a, b) = (f a, b)
  second g ~(a, b) = (a, g b)

instance Bifunctor ((,,) x) where
  bimap f g ~(x, a, b) = (x, f a, g b)

instance Bifunctor ((,,,) x y) where
  bimap f g ~(x, y, a, b) = (x, y, f a, g b)

instance Bifunctor ((,,,,) x y z) where
  bimap f g ~(x, y, z, a, b) = (x, y, z, f a, g b)

instance Bifunctor ((,,,,,) x y z u) where
  bimap f g ~(x, y, z, u, a, b) = (x, y, z, u, f a, g b)

instance Bifunctor ((,,,,,,) x y z u v) where
  bimap f g ~(x, y, z, u, v, a, b) = (x, y, z, u, v, f a, g b)

-- | See Note [Implied instances].
newtype Implied p a b = Implied (p a b)

instance Bifunctor p => Functor (Implied p a) where
  fmap f (Implied x) = Implied (second f x)
