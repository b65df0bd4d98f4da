{-# LANGUAGE DeriveTraversable, FlexibleContexts, PolyKinds, StandaloneDeriving #-}
-- | A choice of two functors.
module Data.Functor.Sum (Sum (..)) where

import Data.Functor.Classes
import Lazyvm.Base ((<|>))
import Lazyvm.Read (Read (..))

data Sum f g a = InL (f a) | InR (g a) deriving (Functor, Foldable, Traversable)

toEither :: Sum f g a -> Either (f a) (g a)
toEither (InL x) = Left x
toEither (InR y) = Right y

instance (Eq1 f, Eq1 g) => Eq1 (Sum f g) where
  liftEq same x y = liftEq2 (liftEq same) (liftEq same) (toEither x) (toEither y)

instance (Ord1 f, Ord1 g) => Ord1 (Sum f g) where
  liftCompare order x y = liftCompare2 (liftCompare order) (liftCompare order) (toEither x) (toEither y)

instance (Read1 f, Read1 g) => Read1 (Sum f g) where
  liftReadPrec one list =
    readData (readUnaryWith (liftReadPrec one list) "InL" InL <|> readUnaryWith (liftReadPrec one list) "InR" InR)

instance (Show1 f, Show1 g) => Show1 (Sum f g) where
  liftShowsPrec one list d (InL x) = showsUnaryWith (liftShowsPrec one list) "InL" d x
  liftShowsPrec one list d (InR y) = showsUnaryWith (liftShowsPrec one list) "InR" d y

-- See Note [Implied instances].
deriving instance (Eq (f a), Eq (g a)) => Eq (Sum f g a)
deriving instance (Ord (f a), Ord (g a)) => Ord (Sum f g a)
deriving instance (Read (f a), Read (g a)) => Read (Sum f g a)
deriving instance (Show (f a), Show (g a)) => Show (Sum f g a)
