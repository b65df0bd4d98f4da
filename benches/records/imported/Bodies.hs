{-# LANGUAGE BangPatterns, TaggedRecords #-}
module Bodies where

import Data.List (foldl')

type Body r = Rec (position :: Int, speed :: Int, mass :: Int | r)

step :: Body r -> Body r
step b = let !p = (#position b + #speed b) `rem` 1000003; !s = (#speed b + #mass b) `rem` 101 in (position = p, speed = s | b)

simulate :: Int -> Body r -> Body r
simulate 0 b = b
simulate n b = simulate (n - 1) $! step b

momentum :: Int -> [Body r] -> Int
momentum = foldl' (\total b -> total + #speed b * #mass b)
