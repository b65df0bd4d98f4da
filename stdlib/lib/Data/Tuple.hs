{-# LANGUAGE DeriveTraversable, PatternSynonyms #-}
-- | Pairs.
module Data.Tuple
  ( fst, snd, curry, uncurry, swap
  , {-# YIELDING #-}, Solo (MkSolo, Solo), getSolo
  ) where

import Lazyvm.Ix (Ix)

swap :: (a, b) -> (b, a)
swap (x, y) = (y, x)

-- | A tuple of one.
data Solo a = MkSolo a
  deriving (Eq, Ord, Read, Show, Bounded, Ix, Functor, Foldable, Traversable)

pattern Solo :: a -> Solo a
pattern Solo x = MkSolo x

getSolo :: Solo a -> a
getSolo (MkSolo x) = x

instance Applicative Solo where
  pure = MkSolo
  MkSolo f <*> MkSolo x = MkSolo (f x)

instance Monad Solo where MkSolo x >>= f = f x
instance Semigroup a => Semigroup (Solo a) where MkSolo a <> MkSolo b = MkSolo (a <> b)
instance Monoid a => Monoid (Solo a) where mempty = MkSolo mempty

instance Enum a => Enum (Solo a) where
  succ = fmap succ
  pred = fmap pred
  toEnum = MkSolo . toEnum
  fromEnum = fromEnum . getSolo
  enumFrom (MkSolo x) = map MkSolo [x ..]
  enumFromThen (MkSolo x) (MkSolo y) = map MkSolo [x, y ..]
  enumFromTo (MkSolo x) (MkSolo z) = map MkSolo [x .. z]
  enumFromThenTo (MkSolo x) (MkSolo y) (MkSolo z) = map MkSolo [x, y .. z]
