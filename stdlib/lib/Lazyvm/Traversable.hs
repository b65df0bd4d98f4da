{-# LANGUAGE NoImplicitPrelude #-}
-- | The Traversable class.
module Lazyvm.Traversable (Traversable (..), for, forM) where

import Lazyvm.Base
import Lazyvm.Foldable

class (Functor t, Foldable t) => Traversable t where
  {-# MINIMAL traverse | sequenceA #-}
  traverse :: Applicative f => (a -> f b) -> t a -> f (t b)
  sequenceA :: Applicative f => t (f a) -> f (t a)
  mapM :: Monad m => (a -> m b) -> t a -> m (t b)
  sequence :: Monad m => t (m a) -> m (t a)

  traverse f t = sequenceA (fmap f t)
  sequenceA t = traverse id t
  mapM f t = traverse f t
  sequence t = sequenceA t

instance Traversable [] where
  traverse f xs = traverseList f xs
  sequenceA xs = traverseList id xs
  mapM f xs = traverseList f xs
  sequence xs = traverseList id xs

traverseList :: Applicative f => (a -> f b) -> [a] -> f [b]
traverseList f xs = foldrList (\x rest -> liftA2 (:) (f x) rest) (pure []) xs
{-# INLINE traverseList #-}

instance Traversable Maybe where
  traverse _ Nothing = pure Nothing
  traverse f (Just x) = fmap Just (f x)

instance Traversable NonEmpty where
  traverse f ~(x :| xs) = liftA2 (:|) (f x) (traverse f xs)

instance Traversable (Either e) where
  traverse _ (Left e) = pure (Left e)
  traverse f (Right x) = fmap Right (f x)

instance Traversable ((,) c) where
  traverse f (c, x) = fmap (\y -> (c, y)) (f x)

for :: (Traversable t, Applicative f) => t a -> (a -> f b) -> f (t b)
for t f = traverse f t
{-# INLINE for #-}

forM :: (Traversable t, Monad m) => t a -> (a -> m b) -> m (t b)
forM t f = mapM f t
{-# INLINE forM #-}
