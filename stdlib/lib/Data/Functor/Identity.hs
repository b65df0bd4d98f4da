{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | The monad with no effect.
module Data.Functor.Identity (Identity (..)) where

import Data.Bits
import Data.Ix
import Lazyvm.Base (Applicative (..), IsString)
import Lazyvm.Read (Read (..), parens, readConstructor)
import Lazyvm.Show (showConstructor)

newtype Identity a = Identity { runIdentity :: a }
  deriving ( Eq, Ord, Bounded, Enum, Ix, Semigroup, Monoid, IsString, Bits, FiniteBits
           , Num, Real, Integral, Fractional, RealFrac, Floating, RealFloat )

instance Show a => Show (Identity a) where
  showsPrec d (Identity x) = showConstructor "Identity" d x

instance Read a => Read (Identity a) where
  readPrec = parens (readConstructor "Identity" Identity)

instance Functor Identity where
  fmap f (Identity x) = Identity (f x)

instance Applicative Identity where
  pure x = Identity x
  Identity f <*> Identity x = Identity (f x)
  liftA2 f (Identity x) (Identity y) = Identity (f x y)
  _ *> m = m

instance Monad Identity where
  Identity x >>= f = f x

instance Foldable Identity where
  foldMap f (Identity x) = f x
  foldr f z (Identity x) = f x z

instance Traversable Identity where
  traverse f (Identity x) = fmap Identity (f x)
