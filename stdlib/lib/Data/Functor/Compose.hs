{-# LANGUAGE FlexibleContexts, PolyKinds #-}
-- | One functor inside another.
module Data.Functor.Compose (Compose (..)) where

import Data.Functor.Classes
import Data.Type.Equality (TestEquality (..), inner)
import Lazyvm.Base (Alternative (..), Applicative (..))
import Lazyvm.Read (Read (..))

infixr 9 `Compose`

newtype Compose f g a = Compose { getCompose :: f (g a) }

instance (Eq1 f, Eq1 g) => Eq1 (Compose f g) where
  liftEq same (Compose x) (Compose y) = liftEq (liftEq same) x y

instance (Ord1 f, Ord1 g) => Ord1 (Compose f g) where
  liftCompare order (Compose x) (Compose y) = liftCompare (liftCompare order) x y

instance (Read1 f, Read1 g) => Read1 (Compose f g) where
  liftReadPrec one list =
    readData (readUnaryWith (liftReadPrec (liftReadPrec one list) (liftReadListPrec one list)) "Compose" Compose)

instance (Show1 f, Show1 g) => Show1 (Compose f g) where
  liftShowsPrec one list d (Compose x) =
    showsUnaryWith (liftShowsPrec (liftShowsPrec one list) (liftShowList one list)) "Compose" d x

-- See Note [Implied instances].
instance Eq (f (g a)) => Eq (Compose f g a) where Compose x == Compose y = x == y
instance Ord (f (g a)) => Ord (Compose f g a) where compare (Compose x) (Compose y) = compare x y
instance Read (f (g a)) => Read (Compose f g a) where readPrec = readData (readUnaryWith readPrec "Compose" Compose)
instance Show (f (g a)) => Show (Compose f g a) where showsPrec d (Compose x) = showsUnaryWith showsPrec "Compose" d x

instance (Functor f, Functor g) => Functor (Compose f g) where
  fmap f (Compose x) = Compose (fmap (fmap f) x)

instance (Foldable f, Foldable g) => Foldable (Compose f g) where
  foldMap f (Compose x) = foldMap (foldMap f) x

instance (Traversable f, Traversable g) => Traversable (Compose f g) where
  traverse f (Compose x) = fmap Compose (traverse (traverse f) x)

instance (Applicative f, Applicative g) => Applicative (Compose f g) where
  pure x = Compose (pure (pure x))
  Compose f <*> Compose x = Compose (liftA2 (<*>) f x)
  liftA2 f (Compose x) (Compose y) = Compose (liftA2 (liftA2 f) x y)

instance (Alternative f, Applicative g) => Alternative (Compose f g) where
  empty = Compose empty
  Compose x <|> Compose y = Compose (x <|> y)

instance Semigroup (f (g a)) => Semigroup (Compose f g a) where
  Compose x <> Compose y = Compose (x <> y)

instance Monoid (f (g a)) => Monoid (Compose f g a) where
  mempty = Compose mempty

instance TestEquality f => TestEquality (Compose f g) where
  testEquality (Compose x) (Compose y) = fmap inner (testEquality x y)
