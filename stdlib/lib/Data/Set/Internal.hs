{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | Ordered sets with patterns for the nodes of their trees.
module Data.Set.Internal (Set (Bin, Tip), Size, module Data.Set, bin, link, merge) where

import Data.Map.Internal (Size)
import Data.Set
import qualified Lazyvm.Map.Tree as Tree

pattern Tip :: Set a
pattern Tip = Tree.Set Tree.Tip

pattern Bin :: Size -> a -> Set a -> Set a -> Set a
pattern Bin n x l r <- Tree.Set (Tree.Bin n x _ (Tree.Set -> l) (Tree.Set -> r))
  where Bin n x (Tree.Set l) (Tree.Set r) = Tree.Set (Tree.Bin n x () l r)

bin, link :: a -> Set a -> Set a -> Set a
bin x (Tree.Set l) (Tree.Set r) = Tree.Set (Tree.bin x () l r)
link x (Tree.Set l) (Tree.Set r) = Tree.Set (Tree.link x () l r)

merge :: Set a -> Set a -> Set a
merge (Tree.Set l) (Tree.Set r) = Tree.Set (Tree.append l r)
