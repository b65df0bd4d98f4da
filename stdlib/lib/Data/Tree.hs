{-# LANGUAGE DeriveGeneric, DeriveTraversable #-}
-- | Trees in which a node has any number of children.
module Data.Tree
  ( Tree (..), Forest, unfoldTree, unfoldForest, unfoldTreeM, unfoldForestM, unfoldTreeM_BF, unfoldForestM_BF
  , foldTree, flatten, levels, drawTree, drawForest
  ) where

import Control.DeepSeq (NFData (..))
import Control.Monad.Fix (MonadFix (..), fix)
import Control.Monad.Zip (MonadZip (..))
import Data.Functor.Classes
import GHC.Generics (Generic, Generic1)
import Lazyvm.Read (expectIdent, expectPunc)
import Text.Read (parens, prec, reset)

data Tree a = Node {rootLabel :: a, subForest :: [Tree a]}
  deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable, Generic, Generic1)

type Forest a = [Tree a]

instance Applicative Tree where
  pure x = Node x []
  Node f fs <*> t@(Node x xs) = Node (f x) (map (fmap f) xs ++ map (<*> t) fs)

instance Monad Tree where
  Node x xs >>= f = case f x of Node y ys -> Node y (ys ++ map (>>= f) xs)

instance MonadFix Tree where
  mfix f = case fix (f . rootLabel) of
    Node x xs -> Node x [mfix (\y -> subForest (f y) !! i) | (i, _) <- zip [0 ..] xs]

instance MonadZip Tree where
  mzipWith f (Node x xs) (Node y ys) = Node (f x y) (zipWith (mzipWith f) xs ys)

instance Eq1 Tree where
  liftEq same (Node x xs) (Node y ys) = same x y && liftEq (liftEq same) xs ys

instance Ord1 Tree where
  liftCompare order (Node x xs) (Node y ys) = order x y <> liftCompare (liftCompare order) xs ys

instance Show1 Tree where
  liftShowsPrec label list precedence (Node x xs) = showParen (precedence > 10) $
    showString "Node {rootLabel = " . label 0 x
      . showString ", subForest = " . liftShowList label list xs . showChar '}'

instance Read1 Tree where
  liftReadPrec label list = parens $ prec 11 $ do
    x <- expectIdent "Node" >> field "{" "rootLabel" label
    xs <- field "," "subForest" (liftReadListPrec label list)
    Node x xs <$ expectPunc "}"
    where field before name value = expectPunc before >> expectIdent name >> expectPunc "=" >> reset value
  liftReadListPrec = liftReadListPrecDefault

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
