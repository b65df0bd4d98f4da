-- | Cuts a map where a test of its keys stops holding.
module Lazyvm.IntMap.Antitone (takeWhileAntitone, dropWhileAntitone, spanAntitone) where

import Lazyvm.IntMap (lookupMin, split)
import Lazyvm.IntMap.Trie

takeWhileAntitone, dropWhileAntitone :: (Key -> Bool) -> IntMap a -> IntMap a
takeWhileAntitone test = fst . spanAntitone test
dropWhileAntitone test = snd . spanAntitone test

spanAntitone :: (Key -> Bool) -> IntMap a -> (IntMap a, IntMap a)
spanAntitone test t = case (lastPassing t, firstFailing t) of
  (_, Nothing) -> (t, Nil)
  (Nothing, _) -> (Nil, t)
  (Just passing, Just failing) -> (fst (split failing t), snd (split passing t))
  where
    -- Each follows one path, by the least key to the right of it.
    startsWell = maybe False (test . fst) . lookupMin
    lastPassing (Branch _ l r) = lastPassing (if startsWell r then r else l)
    lastPassing leaf = if startsWell leaf then fst <$> lookupMin leaf else Nothing
    firstFailing (Branch _ l r)
      | startsWell r = firstFailing r
      | otherwise = maybe (fst <$> lookupMin r) Just (firstFailing l)
    firstFailing leaf = if startsWell leaf then Nothing else fst <$> lookupMin leaf
