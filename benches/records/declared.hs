{-# LANGUAGE BangPatterns #-}
-- Two hot loops over a declared record: one updates it, and one selects from a list of them.
-- The other programs here are the same loops over tagged records.
import Data.List (foldl')
import System.Environment

data Body = Body {position :: Int, speed :: Int, mass :: Int}

step :: Body -> Body
step b = let !p = (position b + speed b) `rem` 1000003; !s = (speed b + mass b) `rem` 101 in b {position = p, speed = s}

simulate :: Int -> Body -> Body
simulate 0 b = b
simulate n b = simulate (n - 1) $! step b

momentum :: Int -> [Body] -> Int
momentum = foldl' (\total b -> total + speed b * mass b)

main :: IO ()
main = do
  [steps, rounds] <- map read <$> getArgs
  print (position (simulate steps (Body {position = 0, speed = 1, mass = 7})))
  let bodies = [Body {position = i, speed = i `rem` 13, mass = i `rem` 7} | i <- [1 .. 1000]]
  print (foldl' (\total i -> momentum (total + i) bodies) 0 [1 .. rounds])
