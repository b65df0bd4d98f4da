-- | Structures that can be walked from left to right with an effect.
module Data.Traversable
  ( Traversable (..), for, forM, mapAccumL, mapAccumR, fmapDefault, foldMapDefault
  , {-# YIELDING #-}, mapAccumM, forAccumM
  ) where

import Data.Functor.Const
import Data.Functor.Identity
import Lazyvm.Accumulate
import Lazyvm.Traversable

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

mapAccumM :: (Monad m, Traversable t) => (s -> a -> m (s, b)) -> s -> t a -> m (s, t b)
mapAccumM f start t = case traverse (\x -> Threaded (\s -> f s x)) t of Threaded run -> run start

forAccumM :: (Monad m, Traversable t) => s -> t a -> (s -> a -> m (s, b)) -> m (s, t b)
forAccumM start t f = mapAccumM f start t

-- | An action that passes a state on.
newtype Threaded s m a = Threaded (s -> m (s, a))

instance Monad m => Functor (Threaded s m) where fmap f action = pure f <*> action

instance Monad m => Applicative (Threaded s m) where
  pure x = Threaded (\s -> return (s, x))
  Threaded first <*> Threaded second = Threaded (\s -> first s >>= \(t, f) -> second t >>= \(u, x) -> return (u, f x))
