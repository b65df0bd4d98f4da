-- An inner loop gets hot first, so optimised code is entered in the middle of the
-- outer loop. Later turns of the outer loop skip the inner one.
{-# LANGUAGE BangPatterns #-}

rounds :: Int -> Int
rounds count = outer 0 1
  where
    outer :: Int -> Int -> Int
    outer !i !total
      | i == count = total
      | i `rem` 3 == 2 = after (total + 7)
      | otherwise = inner 0 total
      where
        inner :: Int -> Int -> Int
        inner !j !t
          | j == 300000 = after t
          | otherwise = inner (j + 1) ((t * 31 + j + i) `rem` 1000003)
        after :: Int -> Int
        after !t
          | t `rem` 5 == 0 = outer (i + 1) (t `quot` 5 + i * 3 + t `rem` 17 + t `rem` 19)
          | t `rem` 7 == 0 = outer (i + 1) (t `quot` 7 + i * 5 + t `rem` 23 + t `rem` 29)
          | otherwise = outer (i + 1) (t * 3 + i + t `rem` 11 + t `rem` 13 + t `rem` 37)
{-# NOINLINE rounds #-}

main :: IO ()
main = print (rounds 12)
