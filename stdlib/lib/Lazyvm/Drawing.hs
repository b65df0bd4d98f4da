-- | Draws the trees under maps and sets, a node to a line.
module Lazyvm.Drawing (Drawing, draw, drawMap, drawTrie) where

import Lazyvm.IntMap.Trie (IntMap (..), Key)
import Lazyvm.Map.Tree (Map (..))

data Drawing = End String | Fork String Drawing Drawing

drawMap :: (k -> a -> String) -> Map k a -> Drawing
drawMap _ Tip = End "|"
drawMap label (Bin n k x l r) = if n == 1 then End (label k x) else Fork (label k x) (drawMap label l) (drawMap label r)

-- | As in GHC, negative keys come last.
drawTrie :: (Key -> a -> String) -> IntMap a -> Drawing
drawTrie _ Nil = End "|"
drawTrie label (Leaf k x) = End (' ' : label k x)
drawTrie label (Branch pivot l r) = (if pivot == 0 then flip else id) (Fork "*") (drawTrie label l) (drawTrie label r)

-- | Draws the tree hanging from its root, or else turned on its side. A wide drawing has a spacer
-- line between nodes.
draw :: Bool -> Bool -> Drawing -> String
draw hanging wide tree = unlines (if hanging then hang "" "" tree else turn "" "" "" tree)
  where
    spacer margin = [margin ++ "|" | wide]

    hang stem _ (End label) = [stem ++ label]
    hang stem margin (Fork label l r) = (stem ++ label) : child "|  " l ++ child "   " r
      where child bar t = spacer margin ++ hang (margin ++ "+--") (margin ++ bar) t

    turn stem _ _ (End label) = [stem ++ label]
    turn stem above below (Fork label l r) = concat
      [ turn (above ++ "+--") (above ++ "   ") (above ++ "|  ") r, spacer above
      , [stem ++ label]
      , spacer below, turn (below ++ "+--") (below ++ "|  ") (below ++ "   ") l ]
