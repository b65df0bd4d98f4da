{-# LANGUAGE DeriveTraversable #-}
-- | Trees in which a node has any number of children.
module Data.Tree
  ( Tree (..), Forest, unfoldTree, unfoldForest, unfoldTreeM, unfoldForestM, unfoldTreeM_BF, unfoldForestM_BF
  , foldTree, flatten, levels, drawTree, drawForest
  ) where

import Control.DeepSeq (NFData (..))

data Tree a = Node {rootLabel :: a, subForest :: [Tree a]}
  deriving (Eq, Show, Read, Functor, Foldable, Traversable)

type Forest a = [Tree a]

instance Applicative Tree where
  pure x = Node x []
  Node f fs <*> t@(Node x xs) = Node (f x) (map (fmap f) xs ++ map (<*> t) fs)

instance Monad Tree where
  Node x xs >>= f = case f x of Node y ys -> Node y (ys ++ map (>>= f) xs)

instance NFData a => NFData (Tree a) where
  rnf (Node x xs) = rnf x `seq` rnf xs

foldTree :: (a -> [b] -> b) -> Tree a -> b
foldTree f (Node x xs) = f x (map (foldTree f) xs)

flatten :: Tree a -> [a]
flatten t = foldr (:) [] t

levels :: Tree a -> [[a]]
levels t = go [t]
  where
    go [] = []
    go forest = map rootLabel forest : go (concatMap subForest forest)

unfoldTree :: (b -> (a, [b])) -> b -> Tree a
unfoldTree grow seed = let (x, seeds) = grow seed in Node x (unfoldForest grow seeds)

unfoldForest :: (b -> (a, [b])) -> [b] -> [Tree a]
unfoldForest grow seeds = map (unfoldTree grow) seeds

unfoldTreeM, unfoldTreeM_BF :: Monad m => (b -> m (a, [b])) -> b -> m (Tree a)
unfoldTreeM grow seed = grow seed >>= \(x, seeds) -> Node x <$> unfoldForestM grow seeds
unfoldTreeM_BF grow seed = grow seed >>= \(x, seeds) -> Node x <$> unfoldForestM_BF grow seeds

-- | The breadth-first version grows a whole level, and then shares the next among its parents.
unfoldForestM, unfoldForestM_BF :: Monad m => (b -> m (a, [b])) -> [b] -> m [Tree a]
unfoldForestM grow seeds = mapM (unfoldTreeM grow) seeds
unfoldForestM_BF _ [] = return []
unfoldForestM_BF grow seeds = do
  level <- mapM grow seeds
  adopt level <$> unfoldForestM_BF grow (concatMap snd level)
  where
    adopt [] _ = []
    adopt ((x, own) : others) trees = let (mine, rest) = splitAt (length own) trees in Node x mine : adopt others rest

drawTree :: Tree String -> String
drawTree tree = unlines (picture tree)
  where
    picture (Node label forest) = lines label ++ branches forest
    branches [] = []
    branches [t] = attach "`- " "   " t
    branches (t : ts) = attach "+- " "|  " t ++ branches ts
    attach stem margin t = "|" : zipWith (++) (stem : repeat margin) (picture t)

drawForest :: [Tree String] -> String
drawForest forest = unlines (map drawTree forest)
