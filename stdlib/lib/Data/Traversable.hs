-- | Structures that can be walked from left to right with an effect.
module Data.Traversable (Traversable (..), for, forM, mapAccumL, mapAccumR, fmapDefault, foldMapDefault) where

import Data.Functor.Const
import Data.Functor.Identity
import Lazyvm.Base (Applicative (..))
import Lazyvm.Traversable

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

mapAccumL, mapAccumR :: Traversable t => (s -> a -> (s, b)) -> s -> t a -> (s, t b)
mapAccumL f start t = case traverse (\x -> Forwards (\s -> f s x)) t of Forwards run -> run start
mapAccumR f start t =
  case traverse (\x -> Backwards (Forwards (\s -> f s x))) t of Backwards (Forwards run) -> run start
{-# INLINE mapAccumL #-}
{-# INLINE mapAccumR #-}

fmapDefault :: Traversable t => (a -> b) -> t a -> t b
fmapDefault f t = runIdentity (traverse (\x -> Identity (f x)) t)

foldMapDefault :: (Traversable t, Monoid m) => (a -> m) -> t a -> m
foldMapDefault f t = getConst (traverse (\x -> Const (f x)) t)
