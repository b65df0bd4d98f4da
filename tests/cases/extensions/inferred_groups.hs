{-# LANGUAGE ExistentialQuantification, NoMonomorphismRestriction #-}

-- An overloaded value is shared between its own recursive uses; otherwise these are exponential.
fibs = 0 : 1 : zipWith (+) fibs (tail fibs)

evens = 1 : zipWith (+) evens odds

odds = 1 : zipWith (+) odds evens

-- Used at two types, so they keep their dictionaries.
isEven 0 = True
isEven n = isOdd (n - 1)

isOdd 0 = False
isOdd n = isEven (n - 1)

-- Each mentions only some of the group's constraints, and the rest default.
outer x = const (x + 1) (inner True 2)

inner b y = if b then show y else const "" (outer 1)

data Shown = forall a. (Show a, Num a) => Shown a

-- `twice` is used at one type, whose dictionary is not in scope where it is defined.
describe :: Shown -> String
describe s = case s of Shown x -> twice x
  where
    twice y = show (y + y)

-- `go` is used at one type, which belongs to the enclosing function.
total :: Num a => [a] -> a
total = go 0
  where
    go acc [] = acc
    go acc (x : xs) = step (acc + x) xs
    step acc xs = go (acc * 2) xs

main :: IO ()
main = do
  print (fibs !! 90 :: Integer, fibs !! 60 :: Double)
  print (evens !! 80 :: Integer, odds !! 62 :: Int)
  print (isEven (10 :: Int), isOdd (7 :: Double))
  print (outer 2.5, outer (2 :: Int), inner True 3)
  mapM_ (putStrLn . describe) [Shown (2 :: Int), Shown 1.25]
  print (total [1, 2, 3 :: Int], total [0.5, 0.25])
