{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | A stable, lazy merge sort over the runs that the input already has.
--
-- The first k results cost O(n + k log n) comparisons, and sorted or reversed input costs O(n).
module Lazyvm.List.Sort (sort, sortBy, sortOn) where

import Lazyvm.Base
import Lazyvm.List

sort :: Ord a => [a] -> [a]
sort xs = sortWith (\x y -> case compare x y of { GT -> True; _ -> False }) xs

sortBy :: (a -> a -> Ordering) -> [a] -> [a]
sortBy order xs = sortWith (\x y -> case order x y of { GT -> True; _ -> False }) xs

sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn key xs = map snd (sortBy (\x y -> compare (fst x) (fst y)) (map keyed xs))
  where keyed x = let !k = key x in (k, x)

-- | Inlined so that 'sort' at a known type gets a copy with its comparison in place.
sortWith :: (a -> a -> Bool) -> [a] -> [a]
sortWith after input = mergeRuns (runs input)
  where
    runs (x : y : rest)
      | after x y = falling y [x] rest
      | otherwise = rising y [x] rest
    runs short = [short]

    -- Only a strictly falling run may be turned round without losing stability.
    falling x run (y : rest) | after x y = falling y (x : run) rest
    falling x run rest = (x : run) : runs rest

    rising x run (y : rest) | not (after x y) = rising y (x : run) rest
    rising x run rest = let !sorted = reverse (x : run) in sorted : runs rest

    mergeRuns [sorted] = sorted
    mergeRuns many' = mergeRuns (halve many')

    halve (xs : ys : rest) = let !merged = merge xs ys in merged : halve rest
    halve short = short

    merge [] ys = ys
    merge xs [] = xs
    merge xs@(x : xs') ys@(y : ys')
      | after x y = y : merge xs ys'
      | otherwise = x : merge xs' ys
{-# INLINE sortWith #-}
