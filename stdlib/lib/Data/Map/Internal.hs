-- | Ordered maps with their constructors, and the functions that keep them in balance.
module Data.Map.Internal
  ( Map (..), Size, module Export, bin, balance, balanceL, balanceR, link, link2, glue, insertMax, delta
  ) where

import Data.Map.Lazy as Export hiding (showTree, showTreeWith)
import Data.Map.Merge.Lazy as Export
import Lazyvm.Map.Tree

type Size = Int

-- | For a node whose left, or right, side may have become too heavy.
balanceL, balanceR :: k -> a -> Map k a -> Map k a -> Map k a
balanceL = balanceLeft
balanceR = balanceRight

link2 :: Map k a -> Map k a -> Map k a
link2 = append

insertMax :: k -> a -> Map k a -> Map k a
insertMax k x t = link k x t Tip

delta :: Int
delta = 3
