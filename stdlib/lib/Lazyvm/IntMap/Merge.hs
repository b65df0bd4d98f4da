-- | Merging two maps with Int keys by tactics. Effects happen in the order of the keys.
module Lazyvm.IntMap.Merge
  ( WhenMissing, WhenMatched, SimpleWhenMissing, SimpleWhenMatched, merge, mergeA
  ) where

import Control.Applicative (liftA2)
import Data.Functor.Identity (Identity (..))
import Data.IntMap.Lazy (traverseMaybeWithKey)
import Lazyvm.IntMap.Trie
import qualified Lazyvm.Merge as Tactic

type WhenMissing f = Tactic.WhenMissing f Key
type WhenMatched f = Tactic.WhenMatched f Key
type SimpleWhenMissing = WhenMissing Identity
type SimpleWhenMatched = WhenMatched Identity

merge
  :: SimpleWhenMissing a c -> SimpleWhenMissing b c -> SimpleWhenMatched a b c
  -> IntMap a -> IntMap b -> IntMap c
merge onlyFirst onlySecond inBoth t u = runIdentity (mergeA onlyFirst onlySecond inBoth t u)

mergeA
  :: Applicative f
  => WhenMissing f a c -> WhenMissing f b c -> WhenMatched f a b c
  -> IntMap a -> IntMap b -> f (IntMap c)
mergeA onlyFirst onlySecond inBoth = go
  where
    go t u = case meet t u of
      OnlyFirst -> Tactic.onSubtree Nil traverseMaybeWithKey onlyFirst t
      OnlySecond -> Tactic.onSubtree Nil traverseMaybeWithKey onlySecond u
      SameKey k x y -> maybe Nil (Leaf k) <$> Tactic.runWhenMatched inBoth k x y
      Halves pivot l l' r r' -> liftA2 (branch pivot) (go l l') (go r r')
