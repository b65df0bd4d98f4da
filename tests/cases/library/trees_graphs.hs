-- Data.Tree and Data.Graph. The order of each result is part of the behaviour.
import Data.Graph
import Data.Tree

randomGraph :: Int -> Graph
randomGraph seed = buildG (2, 11) (take (6 + seed) (zip (ends seed) (ends (seed * 977 + 5))))
  where ends = map (\n -> 2 + n `div` 7 `mod` 10) . tail . iterate (\n -> n * 48271 `mod` 2147483647)

describe :: Graph -> IO ()
describe g = do
  print (edges g, topSort g, reverseTopSort g, reachable g 2, path g 3 4)
  print (map (map flatten) [dff g, scc g, components g], map levels (bcc g))
  print (indegree g, stronglyConnComp [(v, -v, 0 : [-w | (u, w) <- edges g, u == v]) | v <- vertices g])

main :: IO ()
main = do
  let grow n = (n, [m | m <- [2 * n, 2 * n + 1], m < 7]) :: (Int, [Int])
      tree = unfoldTree grow 1
  print (tree, read (show tree) == tree)
  print (flatten tree, levels tree, foldTree (\x xs -> x + maximum (0 : xs)) tree, sum tree)
  print [fmap (== tree) (unfold (\n -> ([n], grow n)) 1) | unfold <- [unfoldTreeM, unfoldTreeM_BF]]
  print (levels (tree >>= \x -> Node x [pure (-x)]), levels (Node (+ 10) [pure (* 10)] <*> tree))
  print (take 3 (levels (unfoldTree (\n -> (n, [n + 1, n * 3])) 1)))
  putStr (drawForest [fmap show tree, Node "a\nb" [Node "c\nd" [pure "e"], Node "f" [pure ""]]])
  mapM_ (describe . randomGraph) [1 .. 12]
