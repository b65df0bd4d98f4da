-- Each way of writing a lazy selection lets the part that was consumed go.
module Main (main) where

data Result = Result { items :: [Int], final :: Int }
data Choice = Some [Int] Int | None

record :: [Int] -> Result
record [] = Result [] 1
record (x : xs) = let rest = record xs in Result (x : items rest) (final rest)

choice :: [Int] -> Choice
choice [] = Some [] 2
choice (x : xs) = let Some ys n = choice xs in Some (x : ys) n

nested :: [Int] -> ([Int], (Int, Int))
nested [] = ([], (3, 4))
nested (x : xs) = let (ys, (m, n)) = nested xs in (x : ys, (m, n))

main :: IO ()
main = do
  case record [1 .. 3000000] of Result xs n -> print (length xs) >> print n
  case choice [2 .. 3000000] of Some xs n -> print (length xs) >> print n
  case nested [3 .. 3000000] of (xs, pair) -> print (length xs) >> print pair
