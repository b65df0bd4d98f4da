{-# LANGUAGE NoImplicitPrelude, StandaloneDeriving #-}
-- | Instances for tuples of up to seven parts. The commonest ones for pairs are with their classes.
module Lazyvm.Tuple () where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Ix
import Lazyvm.Monoid
import Lazyvm.Read
import Lazyvm.Show
import Lazyvm.Tuple.Large ()

instance (Read a, Read b) => Read (a, b) where
  readPrec = readTuple ((,) <$> readPrec <*> readNext)

instance (Bounded a, Bounded b) => Bounded (a, b) where
  minBound = (minBound, minBound)
  maxBound = (maxBound, maxBound)

instance (Semigroup a, Semigroup b) => Semigroup (a, b) where
  (a, b) <> (a', b') = (a <> a', b <> b')
  stimes n (a, b) = (stimes n a, stimes n b)

instance (Monoid a, Monoid b) => Monoid (a, b) where
  mempty = (mempty, mempty)

instance (Eq a, Eq b, Eq c) => Eq (a, b, c) where
  (a, b, c) == (a', b', c') = a == a' && b == b' && c == c'

deriving instance (Ord a, Ord b, Ord c) => Ord (a, b, c)

instance (Show a, Show b, Show c) => Show (a, b, c) where
  showsPrec _ (a, b, c) = showTuple [shows a, shows b, shows c]

instance (Read a, Read b, Read c) => Read (a, b, c) where
  readPrec = readTuple ((,,) <$> readPrec <*> readNext <*> readNext)

instance (Bounded a, Bounded b, Bounded c) => Bounded (a, b, c) where
  minBound = (minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound)

instance (Semigroup a, Semigroup b, Semigroup c) => Semigroup (a, b, c) where
  (a, b, c) <> (a', b', c') = (a <> a', b <> b', c <> c')
  stimes n (a, b, c) = (stimes n a, stimes n b, stimes n c)

instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c) where
  mempty = (mempty, mempty, mempty)

instance (Ix a, Ix b, Ix c) => Ix (a, b, c) where
  range ((a0, b0, c0), (a1, b1, c1)) =
    [(a, b, c) | a <- range (a0, a1), b <- range (b0, b1), c <- range (c0, c1)]
  unsafeIndex ((a0, b0, c0), (a1, b1, c1)) (a, b, c) =
    unsafeIndex (((a0, b0), c0), ((a1, b1), c1)) ((a, b), c)
  {-# INLINE unsafeIndex #-}
  inRange ((a0, b0, c0), (a1, b1, c1)) (a, b, c) =
    inRange (a0, a1) a && inRange (b0, b1) b && inRange (c0, c1) c
  {-# INLINE inRange #-}

instance Functor ((,,) a b) where
  fmap f (a, b, x) = (a, b, f x)

instance (Monoid a, Monoid b) => Applicative ((,,) a b) where
  pure x = (mempty, mempty, x)
  (a, b, f) <*> (a', b', x) = (a <> a', b <> b', f x)

instance (Monoid a, Monoid b) => Monad ((,,) a b) where
  (a, b, x) >>= f = case f x of (a', b', y) -> (a <> a', b <> b', y)

instance (Eq a, Eq b, Eq c, Eq d) => Eq (a, b, c, d) where
  (a, b, c, d) == (a', b', c', d') = a == a' && b == b' && c == c' && d == d'

deriving instance (Ord a, Ord b, Ord c, Ord d) => Ord (a, b, c, d)

instance (Show a, Show b, Show c, Show d) => Show (a, b, c, d) where
  showsPrec _ (a, b, c, d) = showTuple [shows a, shows b, shows c, shows d]

instance (Read a, Read b, Read c, Read d) => Read (a, b, c, d) where
  readPrec = readTuple ((,,,) <$> readPrec <*> readNext <*> readNext <*> readNext)

instance (Bounded a, Bounded b, Bounded c, Bounded d) => Bounded (a, b, c, d) where
  minBound = (minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound)

instance (Semigroup a, Semigroup b, Semigroup c, Semigroup d) => Semigroup (a, b, c, d) where
  (a, b, c, d) <> (a', b', c', d') = (a <> a', b <> b', c <> c', d <> d')
  stimes n (a, b, c, d) = (stimes n a, stimes n b, stimes n c, stimes n d)

instance (Monoid a, Monoid b, Monoid c, Monoid d) => Monoid (a, b, c, d) where
  mempty = (mempty, mempty, mempty, mempty)

instance (Ix a, Ix b, Ix c, Ix d) => Ix (a, b, c, d) where
  range ((a0, b0, c0, d0), (a1, b1, c1, d1)) =
    [(a, b, c, d) | a <- range (a0, a1), b <- range (b0, b1), c <- range (c0, c1), d <- range (d0, d1)]
  unsafeIndex ((a0, b0, c0, d0), (a1, b1, c1, d1)) (a, b, c, d) =
    unsafeIndex (((a0, b0, c0), d0), ((a1, b1, c1), d1)) ((a, b, c), d)
  inRange ((a0, b0, c0, d0), (a1, b1, c1, d1)) (a, b, c, d) =
    inRange (a0, a1) a && inRange (b0, b1) b && inRange (c0, c1) c && inRange (d0, d1) d

instance Functor ((,,,) a b c) where
  fmap f (a, b, c, x) = (a, b, c, f x)

instance (Monoid a, Monoid b, Monoid c) => Applicative ((,,,) a b c) where
  pure x = (mempty, mempty, mempty, x)
  (a, b, c, f) <*> (a', b', c', x) = (a <> a', b <> b', c <> c', f x)

instance (Monoid a, Monoid b, Monoid c) => Monad ((,,,) a b c) where
  (a, b, c, x) >>= f = case f x of (a', b', c', y) -> (a <> a', b <> b', c <> c', y)

instance (Eq a, Eq b, Eq c, Eq d, Eq e) => Eq (a, b, c, d, e) where
  (a, b, c, d, e) == (a', b', c', d', e') = a == a' && b == b' && c == c' && d == d' && e == e'

deriving instance (Ord a, Ord b, Ord c, Ord d, Ord e) => Ord (a, b, c, d, e)

instance (Show a, Show b, Show c, Show d, Show e) => Show (a, b, c, d, e) where
  showsPrec _ (a, b, c, d, e) = showTuple [shows a, shows b, shows c, shows d, shows e]

instance (Read a, Read b, Read c, Read d, Read e) => Read (a, b, c, d, e) where
  readPrec = readTuple ((,,,,) <$> readPrec <*> readNext <*> readNext <*> readNext <*> readNext)

instance (Bounded a, Bounded b, Bounded c, Bounded d, Bounded e) => Bounded (a, b, c, d, e) where
  minBound = (minBound, minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound, maxBound)

instance (Semigroup a, Semigroup b, Semigroup c, Semigroup d, Semigroup e) => Semigroup (a, b, c, d, e) where
  (a, b, c, d, e) <> (a', b', c', d', e') = (a <> a', b <> b', c <> c', d <> d', e <> e')
  stimes n (a, b, c, d, e) = (stimes n a, stimes n b, stimes n c, stimes n d, stimes n e)

instance (Monoid a, Monoid b, Monoid c, Monoid d, Monoid e) => Monoid (a, b, c, d, e) where
  mempty = (mempty, mempty, mempty, mempty, mempty)

instance (Ix a, Ix b, Ix c, Ix d, Ix e) => Ix (a, b, c, d, e) where
  range ((a0, b0, c0, d0, e0), (a1, b1, c1, d1, e1)) =
    [(a, b, c, d, e) | a <- range (a0, a1), b <- range (b0, b1), c <- range (c0, c1), d <- range (d0, d1),
    e <- range (e0, e1)]
  unsafeIndex ((a0, b0, c0, d0, e0), (a1, b1, c1, d1, e1)) (a, b, c, d, e) =
    unsafeIndex (((a0, b0, c0, d0), e0), ((a1, b1, c1, d1), e1)) ((a, b, c, d), e)
  inRange ((a0, b0, c0, d0, e0), (a1, b1, c1, d1, e1)) (a, b, c, d, e) =
    inRange (a0, a1) a && inRange (b0, b1) b && inRange (c0, c1) c && inRange (d0, d1) d && inRange (e0, e1) e

instance (Eq a, Eq b, Eq c, Eq d, Eq e, Eq f) => Eq (a, b, c, d, e, f) where
  (a, b, c, d, e, f) == (a', b', c', d', e', f') =
    a == a' && b == b' && c == c' && d == d' && e == e' && f == f'

deriving instance (Ord a, Ord b, Ord c, Ord d, Ord e, Ord f) => Ord (a, b, c, d, e, f)

instance (Show a, Show b, Show c, Show d, Show e, Show f) => Show (a, b, c, d, e, f) where
  showsPrec _ (a, b, c, d, e, f) = showTuple [shows a, shows b, shows c, shows d, shows e, shows f]

instance (Read a, Read b, Read c, Read d, Read e, Read f) => Read (a, b, c, d, e, f) where
  readPrec = readTuple ((,,,,,) <$> readPrec <*> readNext <*> readNext <*> readNext <*> readNext <*> readNext)

instance (Bounded a, Bounded b, Bounded c, Bounded d, Bounded e, Bounded f) => Bounded (a, b, c, d, e, f)
    where
  minBound = (minBound, minBound, minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound, maxBound, maxBound)

instance (Ix a, Ix b, Ix c, Ix d, Ix e, Ix f) => Ix (a, b, c, d, e, f) where
  range ((a0, b0, c0, d0, e0, f0), (a1, b1, c1, d1, e1, f1)) =
    [(a, b, c, d, e, f) | a <- range (a0, a1), b <- range (b0, b1), c <- range (c0, c1), d <- range (d0, d1),
    e <- range (e0, e1), f <- range (f0, f1)]
  unsafeIndex ((a0, b0, c0, d0, e0, f0), (a1, b1, c1, d1, e1, f1)) (a, b, c, d, e, f) =
    unsafeIndex (((a0, b0, c0, d0, e0), f0), ((a1, b1, c1, d1, e1), f1)) ((a, b, c, d, e), f)
  inRange ((a0, b0, c0, d0, e0, f0), (a1, b1, c1, d1, e1, f1)) (a, b, c, d, e, f) =
    inRange (a0, a1) a && inRange (b0, b1) b && inRange (c0, c1) c && inRange (d0, d1) d && inRange (e0, e1) e
    && inRange (f0, f1) f

instance (Eq a, Eq b, Eq c, Eq d, Eq e, Eq f, Eq g) => Eq (a, b, c, d, e, f, g) where
  (a, b, c, d, e, f, g) == (a', b', c', d', e', f', g') =
    a == a' && b == b' && c == c' && d == d' && e == e' && f == f' && g == g'

deriving instance (Ord a, Ord b, Ord c, Ord d, Ord e, Ord f, Ord g) => Ord (a, b, c, d, e, f, g)

instance (Show a, Show b, Show c, Show d, Show e, Show f, Show g) => Show (a, b, c, d, e, f, g) where
  showsPrec _ (a, b, c, d, e, f, g) =
    showTuple [shows a, shows b, shows c, shows d, shows e, shows f, shows g]

instance (Read a, Read b, Read c, Read d, Read e, Read f, Read g) => Read (a, b, c, d, e, f, g) where
  readPrec =
    readTuple ((,,,,,,) <$> readPrec <*> readNext <*> readNext <*> readNext <*> readNext <*> readNext
    <*> readNext)

instance (Bounded a, Bounded b, Bounded c, Bounded d, Bounded e, Bounded f, Bounded g) =>
    Bounded (a, b, c, d, e, f, g) where
  minBound = (minBound, minBound, minBound, minBound, minBound, minBound, minBound)
  maxBound = (maxBound, maxBound, maxBound, maxBound, maxBound, maxBound, maxBound)

instance (Ix a, Ix b, Ix c, Ix d, Ix e, Ix f, Ix g) => Ix (a, b, c, d, e, f, g) where
  range ((a0, b0, c0, d0, e0, f0, g0), (a1, b1, c1, d1, e1, f1, g1)) =
    [(a, b, c, d, e, f, g) | a <- range (a0, a1), b <- range (b0, b1), c <- range (c0, c1),
    d <- range (d0, d1), e <- range (e0, e1), f <- range (f0, f1), g <- range (g0, g1)]
  unsafeIndex ((a0, b0, c0, d0, e0, f0, g0), (a1, b1, c1, d1, e1, f1, g1)) (a, b, c, d, e, f, g) =
    unsafeIndex (((a0, b0, c0, d0, e0, f0), g0), ((a1, b1, c1, d1, e1, f1), g1)) ((a, b, c, d, e, f), g)
  inRange ((a0, b0, c0, d0, e0, f0, g0), (a1, b1, c1, d1, e1, f1, g1)) (a, b, c, d, e, f, g) =
    inRange (a0, a1) a && inRange (b0, b1) b && inRange (c0, c1) c && inRange (d0, d1) d && inRange (e0, e1) e
    && inRange (f0, f1) f && inRange (g0, g1) g

instance Functor ((,,,,) a b c d) where
  fmap change (a, b, c, d, x) = (a, b, c, d, change x)

instance Functor ((,,,,,) a b c d e) where
  fmap change (a, b, c, d, e, x) = (a, b, c, d, e, change x)

instance Functor ((,,,,,,) a b c d e f) where
  fmap change (a, b, c, d, e, f, x) = (a, b, c, d, e, f, change x)
