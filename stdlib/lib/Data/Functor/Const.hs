{-# LANGUAGE GeneralizedNewtypeDeriving, PolyKinds #-}
-- | The functor that ignores its parameter.
module Data.Functor.Const (Const (..)) where

import Data.Bits
import Data.Ix
import Lazyvm.Base (Applicative (..), IsString)
import Lazyvm.Read (Read (..), parens, readConstructor)
import Lazyvm.Show (showConstructor)

newtype Const a b = Const { getConst :: a }
  deriving ( Eq, Ord, Bounded, Enum, Ix, Semigroup, Monoid, IsString, Bits, FiniteBits
           , Num, Real, Integral, Fractional, RealFrac, Floating, RealFloat )

instance Show a => Show (Const a b) where
  showsPrec d (Const x) = showConstructor "Const" d x

instance Read a => Read (Const a b) where
  readPrec = parens (readConstructor "Const" Const)

instance Functor (Const m) where
  fmap _ (Const x) = Const x

instance Monoid m => Applicative (Const m) where
  pure _ = Const mempty
  Const x <*> Const y = Const (mappend x y)
  liftA2 _ (Const x) (Const y) = Const (mappend x y)

instance Foldable (Const m) where
  foldMap _ _ = mempty

instance Traversable (Const m) where
  traverse _ (Const x) = pure (Const x)
