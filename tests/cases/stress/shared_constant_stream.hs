-- The list mentions no parameter, so it may be shared between the calls of `element`.
-- Sharing it must not keep all that has been walked.
module Main (main) where

count :: Int -> [Int]
count n = n `seq` n : count (n + 1)

element :: Int -> Int
element n = count 0 !! n
{-# NOINLINE element #-}

main :: IO ()
main = mapM_ (print . element) [20000000, 20000001, 5]
