-- For each last digit, how many digits the numbers that end in it have in all.
import Data.List (foldl')
import qualified Data.Map.Strict as Map
import System.Environment (getArgs)

digits :: Int -> Int
digits n = if n < 10 then 1 else 1 + digits (n `div` 10)

record :: Map.Map Int Int -> Int -> Map.Map Int Int
record totals n = Map.insertWith (+) (n `mod` 10) (digits n) totals

main :: IO ()
main = do
  [count] <- map read <$> getArgs
  print (Map.elems (foldl' record Map.empty [1 .. count]))
  print (sum [1 .. count])
