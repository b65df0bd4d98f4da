{-# LANGUAGE RecordWildCards, StrictData #-}
-- | Data.Tree, Data.Graph and Data.Containers.ListUtils.
module Main (main) where

import Data.Containers.ListUtils
import Data.Graph
import Data.Tree
import Harness

data In = In
  { size :: Int, repeats :: [Int], tree :: Tree Int, labelled :: Tree String, graph, acyclic :: Graph, links :: [Edge]
  , nodes :: [(Int, Int, [Int])], groups :: [SCC Int] }

main :: IO ()
main = measure (return . replicate 2 . input) cases

input :: Int -> In
input size = In {..}
  where
    repeats = force (map (`div` 4) (shuffled size))
    tree = force (unfoldTree (branch size) 0)
    labelled = force (fmap show tree)
    links = force (zip [0 ..] (shuffled size) ++ zip [0, 2 .. size - 1] repeats)
    graph = force (buildG (0, size - 1) links)
    acyclic = force (buildG (0, size - 1) [(min a b, max a b) | (a, b) <- links, a /= b])
    nodes = force [(i, 3 * i, [3 * j, 3 * (i `div` 2)]) | (i, j) <- zip (shuffled size) repeats]
    groups = force (stronglyConnComp nodes)

branch :: Int -> Int -> (Int, [Int])
branch size i = (i, takeWhile (< size) [3 * i + 1 .. 3 * i + 3])

cases :: [Case In]
cases =
  [ "nubOrd" =: \In{..} -> nubOrd repeats
  , "nubOrdOn" =: \In{..} -> nubOrdOn negate repeats
  , "nubInt" =: \In{..} -> nubInt repeats
  , "nubIntOn" =: \In{..} -> nubIntOn negate repeats
  , "rootLabel" =: \In{..} -> rootLabel tree
  , "subForest" =: \In{..} -> length (subForest tree)
  , "drawTree" =: \In{..} -> drawTree labelled
  , "drawForest" =: \In{..} -> drawForest (subForest labelled)
  , "flatten" =: \In{..} -> flatten tree
  , "levels" =: \In{..} -> levels tree
  , "foldTree" =: \In{..} -> foldTree (\x xs -> x + sum xs) tree
  , "unfoldTree" =: \In{..} -> unfoldTree (branch size) 0
  , "unfoldForest" =: \In{..} -> unfoldForest (branch size) [1, 2, 3]
  , "unfoldTreeM" =! \In{..} -> unfoldTreeM (return . branch size) 0
  , "unfoldForestM" =! \In{..} -> unfoldForestM (return . branch size) [1, 2, 3]
  , "unfoldTreeM_BF" =! \In{..} -> unfoldTreeM_BF (return . branch size) 0
  , "unfoldForestM_BF" =! \In{..} -> unfoldForestM_BF (return . branch size) [1, 2, 3]
  , "fmap" =: \In{..} -> fmap (+ size) tree
  , "sum" =: \In{..} -> sum tree
  , "buildG" =: \In{..} -> buildG (0, size - 1) links
  , "graphFromEdges" =: \In{..} -> case graphFromEdges nodes of (g, node, vertex) -> (g, node 1, vertex 3)
  , "graphFromEdges'" =: \In{..} -> fmap ($ 1) (graphFromEdges' nodes)
  , "vertices" =: \In{..} -> vertices graph
  , "edges" =: \In{..} -> edges graph
  , "outdegree" =: \In{..} -> outdegree graph
  , "indegree" =: \In{..} -> indegree graph
  , "transposeG" =: \In{..} -> transposeG graph
  , "dfs" =: \In{..} -> dfs graph repeats
  , "dff" =: \In{..} -> dff graph
  , "topSort" =: \In{..} -> topSort acyclic
  , "reverseTopSort" =: \In{..} -> reverseTopSort acyclic
  , "components" =: \In{..} -> components graph
  , "scc" =: \In{..} -> scc graph
  , "bcc" =: \In{..} -> bcc graph
  , "reachable" =: \In{..} -> reachable graph 0
  , "path" =: \In{..} -> path graph 0 (size - 1)
  , "stronglyConnComp" =: \In{..} -> stronglyConnComp nodes
  , "stronglyConnCompR" =: \In{..} -> stronglyConnCompR nodes
  , "flattenSCC" =: \In{..} -> map flattenSCC groups
  , "flattenSCCs" =: \In{..} -> flattenSCCs groups
  ]
