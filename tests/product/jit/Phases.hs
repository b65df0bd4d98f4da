-- One loop serves a dozen functions in turn, each built at run time from the one before.
import Data.List (foldl')
import System.Environment (getArgs)

{-# NOINLINE drive #-}
drive :: (Int -> Int) -> Int -> Int
drive f n = foldl' (\total i -> (total + f i) `mod` 1000003) 0 [1 .. n]

grow :: (Int -> Int) -> Int -> Int -> Int
grow f k = case k `mod` 3 of
  0 -> \x -> f x + k
  1 -> \x -> f (x + k) * 3
  _ -> \x -> if even x then f x else k

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  mapM_ (\f -> print (drive f n)) (scanl grow (+ n) [1 .. 11])
