-- | Draws the trie under a map with Int keys.
module Data.IntMap.Internal.Debug (showTree, showTreeWith) where

import Lazyvm.Drawing
import Lazyvm.IntMap.Trie (IntMap)

showTree :: Show a => IntMap a -> String
showTree = showTreeWith True False

showTreeWith :: Show a => Bool -> Bool -> IntMap a -> String
showTreeWith hanging wide = draw hanging wide . drawTrie (\k x -> shows k ":=" ++ show x)
