{-# LANGUAGE ImplicitParams #-}
import Data.List (sortBy)

type Order a = (?order :: a -> a -> Ordering)

sorted :: Order a => [a] -> [a]
sorted = sortBy ?order

least xs = head (sorted xs)

depth :: (?level :: Int) => Int -> [Int]
depth 0 = []
depth n = ?level : let ?level = ?level + 1 in depth (n - 1)

main :: IO ()
main = do
  let ?order = flip compare
  print (least "abc")
  let ?x = 1 :: Int
  let late () = ?x
      early = ?x
  let ?x = 2 :: Int
  print (late (), early, depth 3)
  where ?level = 10
