{-# LANGUAGE GADTs #-}
-- | The tactics that say how to merge two maps. A tactic knows nothing of the container, so those of
-- IntMap are those of Map with Int keys.
module Lazyvm.Merge where

import Control.Monad (ap)
import Data.Functor.Identity (Identity)

-- | What to do with a key that is in only one map.
data WhenMissing f k x y = WhenMissing (Shortcut x y) (k -> x -> f (Maybe y))

-- | Lets a merge deal with a whole subtree at once.
data Shortcut x y where
  DropAll :: Shortcut x y
  KeepAll :: Shortcut x x
  EachKey :: Shortcut x y

-- | What to do with a key that is in both maps.
newtype WhenMatched f k x y z = WhenMatched (k -> x -> y -> f (Maybe z))

type SimpleWhenMissing = WhenMissing Identity
type SimpleWhenMatched = WhenMatched Identity

runWhenMissing :: WhenMissing f k x y -> k -> x -> f (Maybe y)
runWhenMissing (WhenMissing _ f) = f

runWhenMatched :: WhenMatched f k x y z -> k -> x -> y -> f (Maybe z)
runWhenMatched (WhenMatched f) = f

-- | Applies a tactic to a subtree, given the container's empty value and its traversal.
onSubtree
  :: Applicative f
  => t y -> ((k -> x -> f (Maybe y)) -> t x -> f (t y)) -> WhenMissing f k x y -> t x -> f (t y)
onSubtree none visit (WhenMissing shortcut f) t = case shortcut of
  DropAll -> pure none
  KeepAll -> pure t
  EachKey -> visit f t

dropMissing :: Applicative f => WhenMissing f k x y
dropMissing = WhenMissing DropAll (\_ _ -> pure Nothing)

preserveMissing, preserveMissing' :: Applicative f => WhenMissing f k x x
preserveMissing = WhenMissing KeepAll (\_ x -> pure (Just x))
preserveMissing' = WhenMissing EachKey (\_ x -> pure $! Just $! x)

filterMissing :: Applicative f => (k -> x -> Bool) -> WhenMissing f k x x
filterMissing keep = filterAMissing (\k x -> pure $! keep k x)

filterAMissing :: Applicative f => (k -> x -> f Bool) -> WhenMissing f k x x
filterAMissing keep = WhenMissing EachKey (\k x -> (\kept -> if kept then Just x else Nothing) <$> keep k x)

lmapWhenMissing :: (b -> a) -> WhenMissing f k a x -> WhenMissing f k b x
lmapWhenMissing f tactic = WhenMissing EachKey (\k x -> runWhenMissing tactic k (f x))

contramapFirstWhenMatched :: (b -> a) -> WhenMatched f k a y z -> WhenMatched f k b y z
contramapFirstWhenMatched f tactic = WhenMatched (\k x y -> runWhenMatched tactic k (f x) y)

contramapSecondWhenMatched :: (b -> a) -> WhenMatched f k x a z -> WhenMatched f k x b z
contramapSecondWhenMatched f tactic = WhenMatched (\k x y -> runWhenMatched tactic k x (f y))

instance Monad f => Functor (WhenMissing f k x) where
  fmap f tactic = tactic >>= pure . f

instance Monad f => Applicative (WhenMissing f k x) where
  pure y = WhenMissing EachKey (\_ _ -> pure (Just y))
  (<*>) = ap

instance Monad f => Monad (WhenMissing f k x) where
  tactic >>= next = WhenMissing EachKey $ \k x ->
    runWhenMissing tactic k x >>= maybe (pure Nothing) (\y -> runWhenMissing (next y) k x)

instance Functor f => Functor (WhenMatched f k x y) where
  fmap f tactic = WhenMatched (\k x y -> fmap f <$> runWhenMatched tactic k x y)

instance Monad f => Applicative (WhenMatched f k x y) where
  pure z = WhenMatched (\_ _ _ -> pure (Just z))
  (<*>) = ap

instance Monad f => Monad (WhenMatched f k x y) where
  tactic >>= next = WhenMatched $ \k x y ->
    runWhenMatched tactic k x y >>= maybe (pure Nothing) (\z -> runWhenMatched (next z) k x y)
