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
  -- With a loop here, that would be optimised, and `drive` along with it.
  let [a, b, c, d, e, f, g, h, i, j, k, l] = scanl grow (+ n) [1 .. 11]
  print (drive a n) >> print (drive b n) >> print (drive c n) >> print (drive d n)
  print (drive e n) >> print (drive f n) >> print (drive g n) >> print (drive h n)
  print (drive i n) >> print (drive j n) >> print (drive k n) >> print (drive l n)
