{-# LANGUAGE DeriveTraversable, GeneralizedNewtypeDeriving #-}
-- | Orderings.
module Data.Ord
  ( Ord (..), Ordering (..), comparing, Down (..)
  , {-# YIELDING #-}, clamp
  ) where

import Data.Bits
import Data.Ix
import Lazyvm.Read (Read (..), parens, readConstructor)
import Lazyvm.Show (showConstructor)

comparing :: Ord a => (b -> a) -> b -> b -> Ordering
comparing key = \x y -> compare (key x) (key y)
{-# INLINE comparing #-}

newtype Down a = Down { getDown :: a }
  deriving ( Eq, Ix, Semigroup, Monoid, Bits, FiniteBits, Functor, Foldable, Traversable
           , Num, Real, Fractional, RealFrac, Floating, RealFloat )

instance Ord a => Ord (Down a) where
  compare (Down x) (Down y) = compare y x

instance Bounded a => Bounded (Down a) where
  minBound = Down maxBound
  maxBound = Down minBound

-- | It counts downwards, as its order does.
instance (Enum a, Bounded a, Eq a) => Enum (Down a) where
  succ = fmap pred
  pred = fmap succ
  toEnum = Down . toEnum . complement
  fromEnum = complement . fromEnum . getDown
  enumFrom (Down x) = map Down (if x == minBound then [x] else [x, pred x ..])
  enumFromThen (Down x) (Down y) = map Down [x, y ..]

instance Show a => Show (Down a) where
  showsPrec d (Down x) = showConstructor "Down" d x

instance Read a => Read (Down a) where
  readPrec = parens (readConstructor "Down" Down)

instance Applicative Down where
  pure x = Down x
  Down f <*> Down x = Down (f x)

instance Monad Down where
  Down x >>= f = f x

clamp :: Ord a => (a, a) -> a -> a
clamp (least, most) x = min most (max x least)
