{-# LANGUAGE NoMonomorphismRestriction #-}
-- Without the restriction, the variables of a pattern binding are overloaded too.

[one, two] = [1, 2]

(evens, odds) = (0 : map (+ 1) odds, successors)
successors = map (+ 1) evens

halves :: Int -> (Int, Int, Double)
halves n = (q + r, five, five)
  where
    (q, r) = n `divMod` 2
    Just five = Just 5

main :: IO ()
main = do
  print (one :: Int, one :: Double, two)
  print (take 3 evens :: [Int], take 3 odds :: [Double], take 2 successors)
  print (halves 7)
