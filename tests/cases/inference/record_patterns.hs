{-# LANGUAGE BangPatterns, LambdaCase, PatternSynonyms, ScopedTypeVariables, TaggedRecords, ViewPatterns #-}
-- Record patterns, in each place that a pattern can be.
import Control.Exception

quadrant :: Rec (x :: Int, y :: Int | r) -> String
quadrant (x = 0, y = 0 | _) = "origin"
quadrant (y = 0 | _) = "x axis"
quadrant whole@(x = (signum -> 1) | _) | #y whole > 0 = "first"
quadrant _ = "other"

dropName :: Rec (name :: String | r) -> Rec (name :: - | r)
dropName (name = _ | rest) = rest

rename :: Rec (old :: a | r) -> Rec (old :: -, new :: a | r)
rename (old = value | rest) = (new = value | rest)

pattern Point :: Int -> Int -> Rec (x :: Int, y :: Int)
pattern Point a b = (x = a, y = b)

top :: Char
(first = top | others) = (first = 't', second = "s", third = ())

outcome :: a -> IO String
outcome value = either (\(ErrorCall text) -> text) (const "fine") <$> try (evaluate value)

main :: IO ()
main = do
  mapM_ (putStrLn . quadrant) [(x = 0, y = 0), (y = 0, x = 2), (x = 1, y = 1), Point (-1) 1]
  print (dropName (name = "n", age = 3 :: Int), dropName (name = "n"))
  print (rename (old = 'o', new = True, other = ()))
  print (top, others)
  (inner = (n = n :: Int) | _) <- return (inner = (n = 5), outer = ())
  print [a + n | (a = Just a, b = True) <- [(a = Just 1, b = True), (a = Nothing, b = True), (a = Just 2, b = False)]]
  print ((\case Point a b -> a - b) (y = 1, x = 3))
  print (case (a = 'a', b = 'b', c = 'c') of (a = p | (b = q | (#c -> r))) -> [p, q, r])
  let (evens = evens, odds = odds) = (evens = 0 : map (+ 1) odds, odds = map (+ 1) evens)
  print (take 4 evens :: [Int])
  mapM_ (>>= putStrLn)
    [ outcome ((\(a = _) -> ()) (a = error "field"))
    , outcome ((\(a = !_) -> ()) (a = error "field"))
    , outcome ((\(a = _ | _) -> ()) (error "record"))
    , outcome ((\ ~(a = _) -> ()) (error "record"))
    , outcome (a = error "field", b = error "field")
    , outcome (a = () | error "base")
    , outcome (#b (a = error "old" | (a = error "hidden", b = ())))
    ]
