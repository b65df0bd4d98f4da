-- | Merging two maps with Int keys, with tactics that store new values unevaluated.
module Data.IntMap.Merge.Lazy (module Lazyvm.IntMap.Merge, module Data.Map.Merge.Lazy) where

import Data.Map.Merge.Lazy hiding
  (SimpleWhenMatched, SimpleWhenMissing, WhenMatched, WhenMissing, merge, mergeA)
import Lazyvm.IntMap.Merge
