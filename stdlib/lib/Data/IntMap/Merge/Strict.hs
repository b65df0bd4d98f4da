-- | Merging two maps with Int keys, with tactics that store new values evaluated.
module Data.IntMap.Merge.Strict (module Lazyvm.IntMap.Merge, module Data.Map.Merge.Strict) where

import Data.Map.Merge.Strict hiding
  (SimpleWhenMatched, SimpleWhenMissing, WhenMatched, WhenMissing, merge, mergeA, preserveMissing')
import Lazyvm.IntMap.Merge
