-- | Structures that can be walked from left to right with an effect.
module Data.Traversable (Traversable (..), for, forM, mapAccumL, mapAccumR, fmapDefault, foldMapDefault) where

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
