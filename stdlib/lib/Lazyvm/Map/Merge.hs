-- | Merging two ordered maps by tactics. Effects happen in the order of the keys.
module Lazyvm.Map.Merge (merge, mergeA) where

import Control.Applicative (liftA2)
import Data.Functor.Identity (Identity (..))
import Data.Map.Lazy (traverseMaybeWithKey)
import Lazyvm.Containers
import Lazyvm.Map.Tree
import Lazyvm.Merge

merge
  :: Ord k
  => SimpleWhenMissing k a c -> SimpleWhenMissing k b c -> SimpleWhenMatched k a b c
  -> Map k a -> Map k b -> Map k c
merge onlyFirst onlySecond inBoth t u = runIdentity (mergeA onlyFirst onlySecond inBoth t u)

mergeA
  :: (Applicative f, Ord k)
  => WhenMissing f k a c -> WhenMissing f k b c -> WhenMatched f k a b c
  -> Map k a -> Map k b -> f (Map k c)
mergeA onlyFirst onlySecond inBoth = go
  where
    go t Tip = onSubtree Tip traverseMaybeWithKey onlyFirst t
    go Tip u = onSubtree Tip traverseMaybeWithKey onlySecond u
    go (Bin _ k x l r) u = case cut k u of
      Cut below found above ->
        let here = maybe (runWhenMissing onlyFirst k x) (runWhenMatched inBoth k x) found
        in liftA2 (\l' z -> linkMaybe k z l') (go l below) here <*> go r above
