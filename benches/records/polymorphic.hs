{-# LANGUAGE BangPatterns, TaggedRecords #-}
-- The loops of declared.hs, in functions that take any record with these fields.
import Data.List (foldl')
import System.Environment

type Body r = Rec (position :: Int, speed :: Int, mass :: Int | r)

step :: Body r -> Body r
step b = let !p = (#position b + #speed b) `rem` 1000003; !s = (#speed b + #mass b) `rem` 101 in (position = p, speed = s | b)

simulate :: Int -> Body r -> Body r
simulate 0 b = b
simulate n b = simulate (n - 1) $! step b

momentum :: Int -> [Body r] -> Int
momentum = foldl' (\total b -> total + #speed b * #mass b)

main :: IO ()
main = do
  [steps, rounds] <- map read <$> getArgs
  print (#position (simulate steps (position = 0, speed = 1, mass = 7)))
  let bodies = [(position = i, speed = i `rem` 13, mass = i `rem` 7) | i <- [1 .. 1000]]
  print (foldl' (\total i -> momentum (total + i) bodies) 0 [1 .. rounds])
