-- Written for libraries that lacked these instances. GHC 9.0 gives the output.
import Data.Tree

instance Ord a => Ord (Tree a) where
  compare a b = compare (reverse (flatten a)) (reverse (flatten b))

main :: IO ()
main = print (Node 1 [Node 9 []] < Node 2 [Node 3 []], maximum [Node 'a' [], Node 'b' []])
