{-# LANGUAGE DeriveDataTypeable, DeriveGeneric, DeriveTraversable #-}
-- | Directed graphs, and the algorithms that King and Launchbury build on depth-first search.
module Data.Graph
  ( Graph, Bounds, Edge, Vertex, Table, graphFromEdges, graphFromEdges', buildG
  , vertices, edges, outdegree, indegree, transposeG
  , dfs, dff, topSort, reverseTopSort, components, scc, bcc, reachable, path
  , SCC (..), stronglyConnComp, stronglyConnCompR, flattenSCC, flattenSCCs, Tree (..), Forest
  ) where

import Control.Applicative ((<|>))
import Control.DeepSeq (NFData (..))
import Control.Monad.ST (runST)
import Data.Array
import Data.Functor.Classes
import Data.List (sortOn)
import Data.Maybe (mapMaybe)
import Data.Tree
import GHC.Generics (Generic, Generic1)
import Lazyvm.Data (Data)
import Lazyvm.Array (newSTArray, unsafeReadSTArray, unsafeWriteSTArray)

type Vertex = Int
type Edge = (Vertex, Vertex)
type Bounds = (Vertex, Vertex)
type Table a = Array Vertex a
type Graph = Array Vertex [Vertex]

-- Building

buildG :: Bounds -> [Edge] -> Graph
buildG limits links = accumArray (flip (:)) [] limits links

-- | Numbers the nodes in the order of their keys. An edge to a key that is absent is left out.
graphFromEdges
  :: Ord key => [(node, key, [key])] -> (Graph, Vertex -> (node, key, [key]), key -> Maybe Vertex)
graphFromEdges nodes = (fmap (\(_, _, targets) -> mapMaybe vertexOf targets) table, (table !), vertexOf)
  where
    keyOf (_, key, _) = key
    table = listArray (0, length nodes - 1) (sortOn keyOf nodes)
    vertexOf key = uncurry search (bounds table)
      where
        search low high
          | low > high = Nothing
          | otherwise = case compare key (keyOf (table ! middle)) of
              LT -> search low (middle - 1)
              EQ -> Just middle
              GT -> search (middle + 1) high
          where middle = div (low + high) 2

graphFromEdges' :: Ord key => [(node, key, [key])] -> (Graph, Vertex -> (node, key, [key]))
graphFromEdges' nodes = let (graph, nodeOf, _) = graphFromEdges nodes in (graph, nodeOf)

vertices :: Graph -> [Vertex]
vertices graph = indices graph

edges :: Graph -> [Edge]
edges graph = [(v, w) | (v, targets) <- assocs graph, w <- targets]

reversedEdges :: Graph -> [Edge]
reversedEdges graph = [(w, v) | (v, w) <- edges graph]

transposeG, undirected :: Graph -> Graph
transposeG graph = buildG (bounds graph) (reversedEdges graph)
undirected graph = buildG (bounds graph) (edges graph ++ reversedEdges graph)

outdegree, indegree :: Graph -> Array Vertex Int
outdegree graph = fmap length graph
indegree graph = outdegree (transposeG graph)

-- Searching

dfs :: Graph -> [Vertex] -> Forest Vertex
dfs graph roots = runST $ do
  visited <- newSTArray (bounds graph) False
  let visit found [] = return $! reverse found
      visit found (v : others) = do
        let offset = index (bounds graph) v
        seen <- unsafeReadSTArray visited $! offset
        if seen then visit found others else do
          unsafeWriteSTArray visited offset True
          below <- visit [] (graph ! v)
          visit (Node v below : found) others
  visit [] roots

dff, components, scc :: Graph -> Forest Vertex
dff graph = dfs graph (vertices graph)
components graph = dff (undirected graph)
scc graph = dfs graph (topSort (transposeG graph))

topSort, reverseTopSort :: Graph -> [Vertex]
topSort graph = foldl finished [] (dff graph)
  where finished earlier (Node v below) = v : foldl finished earlier below
reverseTopSort graph = reverse (topSort graph)

reachable :: Graph -> Vertex -> [Vertex]
reachable graph v = concatMap flatten (dfs graph [v])

path :: Graph -> Vertex -> Vertex -> Bool
path graph v w = w `elem` reachable graph v

-- | The part of a biconnected component that lies in one subtree of the search: the earliest
-- preorder number that the subtree reaches, its members, and the components that hang below it.
data Block = Block Int ([Vertex] -> [Vertex]) (Forest [Vertex] -> Forest [Vertex])

bcc :: Graph -> Forest [Vertex]
bcc graph = [close root (summarise child) | Node root below <- forest, child <- below]
  where
    forest = dff graph
    preorder = array (bounds graph) (zip (concatMap flatten forest) [0 ..])
    close v (Block _ members hanging) = Node (v : members []) (hanging [])
    summarise (Node v below) = foldl absorb alone (map summarise below)
      where
        alone = Block (minimum (map (preorder !) (v : graph ! v))) (v :) id
        absorb (Block low members hanging) child@(Block low' members' hanging')
          | low' < preorder ! v = Block (min low low') (members . members') (hanging . hanging')
          | otherwise = Block low members (hanging . (close v child :))

-- Strongly connected components

data SCC vertex = AcyclicSCC vertex | CyclicSCC [vertex]
  deriving (Eq, Show, Read, Functor, Foldable, Traversable, Generic, Generic1, Data)

instance Eq1 SCC where
  liftEq same (AcyclicSCC v) (AcyclicSCC w) = same v w
  liftEq same (CyclicSCC vs) (CyclicSCC ws) = liftEq same vs ws
  liftEq _ _ _ = False

instance Show1 SCC where
  liftShowsPrec vertex _ precedence (AcyclicSCC v) = showsUnaryWith vertex "AcyclicSCC" precedence v
  liftShowsPrec _ list precedence (CyclicSCC vs) = showsUnaryWith (const list) "CyclicSCC" precedence vs

instance Read1 SCC where
  liftReadPrec vertex list =
    readData (readUnaryWith vertex "AcyclicSCC" AcyclicSCC <|> readUnaryWith list "CyclicSCC" CyclicSCC)

instance NFData a => NFData (SCC a) where
  rnf component = rnf (flattenSCC component)

flattenSCC :: SCC vertex -> [vertex]
flattenSCC (AcyclicSCC v) = [v]
flattenSCC (CyclicSCC vs) = vs

flattenSCCs :: [SCC a] -> [a]
flattenSCCs parts = concatMap flattenSCC parts

stronglyConnComp :: Ord key => [(node, key, [key])] -> [SCC node]
stronglyConnComp nodes = map (fmap (\(node, _, _) -> node)) (stronglyConnCompR nodes)

stronglyConnCompR :: Ord key => [(node, key, [key])] -> [SCC (node, key, [key])]
stronglyConnCompR nodes = map (fmap nodeOf . classify) (scc graph)
  where
    (graph, nodeOf) = graphFromEdges' nodes
    classify (Node v []) | v `notElem` graph ! v = AcyclicSCC v
    classify tree = CyclicSCC (flatten tree)
