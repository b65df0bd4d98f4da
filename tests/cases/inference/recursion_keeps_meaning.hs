{-# LANGUAGE InferPolyRec, NoMonomorphismRestriction #-}
-- Only `keep` and `size` need the extension. The other groups mean what they do without it.
keep x = const x (keep 'a', keep True)

size End = 0
size (Layer _ rest) = 1 + size rest

data Nested a = End | Layer a (Nested [a])

-- The recursive use decides the type of a literal, which would otherwise default.
describe x = const (show x) (describe (1.5 :: Double))

-- With a more general type, the empty list would be ambiguous.
firstOf xs = if null xs then "." else show (head xs) ++ firstOf []

-- It is overloaded, and takes exponential time unless its recursive uses share it.
fibs = 0 : 1 : zipWith (+) fibs (tail fibs)

main :: IO ()
main = do
  print (keep "kept", size (Layer 'a' (Layer "b" End)))
  putStrLn (describe 3)
  putStrLn (firstOf "ab")
  print (fibs !! 90)
