-- | The applicative functors behind the accumulating maps.
module Lazyvm.Accumulate (Forwards (..), Backwards (..)) where

import Lazyvm.Base (Applicative (..))

-- | Lazy state that passes from left to right.
newtype Forwards s a = Forwards (s -> (s, a))

instance Functor (Forwards s) where
  fmap f (Forwards run) = Forwards (\s -> let (s', x) = run s in (s', f x))

instance Applicative (Forwards s) where
  pure x = Forwards (\s -> (s, x))
  liftA2 f (Forwards left) (Forwards right) =
    Forwards (\s -> let { (s', x) = left s; (s'', y) = right s' } in (s'', f x y))

-- | Lazy state that passes from right to left.
newtype Backwards s a = Backwards (Forwards s a)

instance Functor (Backwards s) where
  fmap f (Backwards m) = Backwards (fmap f m)

instance Applicative (Backwards s) where
  pure x = Backwards (pure x)
  liftA2 f (Backwards left) (Backwards right) = Backwards (liftA2 (flip f) right left)
