{-# LANGUAGE CPP, DeriveGeneric, GeneralizedNewtypeDeriving, PolyKinds #-}
-- | An applicative functor with its effects in the opposite order.
module Control.Applicative.Backwards (Backwards (..)) where

import Data.Foldable1 (Foldable1 (foldMap1))
import Lazyvm.Transformer

newtype Backwards f a = Backwards { forwards :: f a }
  deriving (Functor, Foldable, Contravariant, Generic, Generic1)

instance Applicative f => Applicative (Backwards f) where
  pure x = Backwards (pure x)
  Backwards mf <*> Backwards mx = Backwards (liftA2 (\x f -> f x) mx mf)

instance Alternative f => Alternative (Backwards f) where
  empty = Backwards empty
  Backwards x <|> Backwards y = Backwards (x <|> y)

instance Traversable f => Traversable (Backwards f) where
  traverse f (Backwards m) = Backwards <$> traverse f m

#define TYPE Backwards f
#define CON Backwards
#define NAME "Backwards"
#define NEEDS(c, c1) c1 f
#include "../../Lazyvm/Transformer/Wrapper.inc"

instance Foldable1 f => Foldable1 (Backwards f) where
  foldMap1 f (Backwards items) = foldMap1 f items
