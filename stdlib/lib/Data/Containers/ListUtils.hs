{-# LANGUAGE BangPatterns #-}
-- | Removing repeats from a list, lazily and in less than quadratic time.
module Data.Containers.ListUtils (nubOrd, nubOrdOn, nubInt, nubIntOn) where

import qualified Data.IntSet as IntSet
import qualified Data.Set as Set

nubOrd :: Ord a => [a] -> [a]
nubOrd xs = nubOrdOn id xs

nubOrdOn :: Ord b => (a -> b) -> [a] -> [a]
nubOrdOn key xs = firstOfEach Set.member Set.insert Set.empty key xs

nubInt :: [Int] -> [Int]
nubInt xs = nubIntOn id xs

nubIntOn :: (a -> Int) -> [a] -> [a]
nubIntOn key xs = firstOfEach IntSet.member IntSet.insert IntSet.empty key xs

firstOfEach :: (k -> s -> Bool) -> (k -> s -> s) -> s -> (a -> k) -> [a] -> [a]
firstOfEach member insert none key list = go none list
  where
    go _ [] = []
    go seen (x : xs) = let !k = key x in if member k seen then go seen xs else x : go (insert k seen) xs
{-# INLINE firstOfEach #-}
