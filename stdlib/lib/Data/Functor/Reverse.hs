{-# LANGUAGE CPP, DeriveGeneric, GeneralizedNewtypeDeriving, PolyKinds #-}
-- | A container that is folded and traversed from its other end.
module Data.Functor.Reverse (Reverse (..)) where

import Control.Applicative.Backwards
import Data.Monoid (Dual (..))
import Data.Foldable1 (Foldable1 (foldMap1))
import Lazyvm.Transformer

newtype Reverse f a = Reverse { getReverse :: f a }
  deriving (Functor, Applicative, Alternative, Monad, MonadFail, MonadPlus, Contravariant, Generic, Generic1)

instance Foldable f => Foldable (Reverse f) where
  foldMap f (Reverse m) = getDual (foldMap (Dual . f) m)
  foldr f z (Reverse m) = foldl (flip f) z m
  foldl f z (Reverse m) = foldr (flip f) z m
  null (Reverse m) = null m
  length (Reverse m) = length m

instance Traversable f => Traversable (Reverse f) where
  traverse f (Reverse m) = Reverse <$> forwards (traverse (Backwards . f) m)

#define TYPE Reverse f
#define CON Reverse
#define NAME "Reverse"
#define NEEDS(c, c1) c1 f
#include "../../Lazyvm/Transformer/Wrapper.inc"

instance Foldable1 f => Foldable1 (Reverse f) where
  foldMap1 f (Reverse items) = getDual (foldMap1 (Dual . f) items)
