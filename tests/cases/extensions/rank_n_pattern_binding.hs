{-# LANGUAGE RankNTypes #-}
-- A pattern binding takes a field that has a polymorphic argument.
newtype Use a = Use ((forall b. [b] -> [b]) -> a)

main :: IO ()
main = do
  let Use both = Use (\change -> (change "ab", change [1, 2, 3 :: Int]))
  print (both reverse, both (take 1))
