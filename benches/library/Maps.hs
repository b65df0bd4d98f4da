{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | The maps of MODULE, and the merges of MERGE. INT_KEYS is defined for an IntMap.
module Main (main) where

import Data.Foldable (foldl')
import Data.Functor.Identity (Identity (..))
import Harness
import qualified MODULE as M
import MERGE
#ifdef INT_KEYS
import qualified Data.IntSet as S

type Table = M.IntMap Int
type Keys = S.IntSet

instance Touch (M.IntMap a)
#else
import qualified Data.Set as S

type Table = M.Map Int Int
type Keys = S.Set Int

instance Touch (M.Map k a)
#endif

-- | Half the values of 'key' are in 'm'. 'other' overlaps 'm', 'apart' is interleaved with it, and 'part' lies in it.
data In = In
  { key, present, place :: Int, m, other, apart, part :: Table, pieces :: [Table], set :: Keys
  , unsorted, ascending, descending :: [(Int, Int)] }

main :: IO ()
main = measure (return . inputs) (single ++ whole ++ merges ++ ordered)

inputs :: Int -> [In]
inputs size = [In { key = 2 * place + place `mod` 2, present = 2 * place, .. } | place <- spread size]
  where
    unsorted = force [(2 * i, i) | i <- shuffled size]
    ascending = force [(2 * i, i) | i <- [0 .. size - 1]]
    descending = force (reverse ascending)
    table = force . foldl' (\t (k, x) -> M.insert k x t) M.empty
    m = table unsorted
    other = table [(3 * i, i) | i <- shuffled size]
    apart = table [(k + 1, x) | (k, x) <- unsorted]
    part = table (take (size `div` 2) unsorted)
    pieces = force [table [(8 * i + j * j, i) | i <- shuffled (size `div` 8)] | j <- [0 .. 7]]
    set = M.keysSet other

halve :: Int -> Maybe Int
halve x = if even x then Just (x `div` 2) else Nothing

side :: Int -> Either Int Int
side x = if even x then Left x else Right (x + 1)

sum3 :: Int -> Int -> Int -> Int
sum3 k x y = k + x + y

single :: [Case In]
single =
  [ "empty" ~: \_ -> M.empty :: Table
  , "singleton" ~: \In{..} -> M.singleton key place
  , "null" ~: \In{..} -> M.null m
  , "size" ~: \In{..} -> M.size m
  , "!" ~: \In{..} -> m M.! present
  , "!?" ~: \In{..} -> m M.!? key
  , "lookup" ~: \In{..} -> M.lookup key m
  , "member" ~: \In{..} -> M.member key m
  , "notMember" ~: \In{..} -> M.notMember key m
  , "findWithDefault" ~: \In{..} -> M.findWithDefault 0 key m
  , "lookupLT" ~: \In{..} -> M.lookupLT key m
  , "lookupLE" ~: \In{..} -> M.lookupLE key m
  , "lookupGT" ~: \In{..} -> M.lookupGT key m
  , "lookupGE" ~: \In{..} -> M.lookupGE key m
  , "insert" ~: \In{..} -> M.insert key 1 m
  , "insertWith" ~: \In{..} -> M.insertWith (+) key 1 m
  , "insertWithKey" ~: \In{..} -> M.insertWithKey sum3 key 1 m
  , "insertLookupWithKey" ~: \In{..} -> M.insertLookupWithKey sum3 key 1 m
  , "delete" ~: \In{..} -> M.delete key m
  , "adjust" ~: \In{..} -> M.adjust (+ 1) key m
  , "adjustWithKey" ~: \In{..} -> M.adjustWithKey (+) key m
  , "update" ~: \In{..} -> M.update halve key m
  , "updateWithKey" ~: \In{..} -> M.updateWithKey (\k x -> halve (k + x)) key m
  , "updateLookupWithKey" ~: \In{..} -> M.updateLookupWithKey (\k x -> halve (k + x)) key m
  , "alter" ~: \In{..} -> M.alter (maybe (Just 1) halve) key m
  , "alterF" ~: \In{..} -> M.alterF (Just . maybe (Just 1) halve) key m
  , "split" ~: \In{..} -> M.split key m
  , "splitLookup" ~: \In{..} -> M.splitLookup key m
  , "splitRoot" ~: \In{..} -> map M.null (M.splitRoot m)
  , "lookupMin" ~: \In{..} -> M.lookupMin m
  , "lookupMax" ~: \In{..} -> M.lookupMax m
  , "findMin" ~: \In{..} -> M.findMin m
  , "findMax" ~: \In{..} -> M.findMax m
  , "deleteMin" ~: \In{..} -> M.deleteMin m
  , "deleteMax" ~: \In{..} -> M.deleteMax m
  , "deleteFindMin" ~: \In{..} -> M.deleteFindMin m
  , "deleteFindMax" ~: \In{..} -> M.deleteFindMax m
  , "minView" ~: \In{..} -> M.minView m
  , "maxView" ~: \In{..} -> M.maxView m
  , "minViewWithKey" ~: \In{..} -> M.minViewWithKey m
  , "maxViewWithKey" ~: \In{..} -> M.maxViewWithKey m
  , "updateMin" ~: \In{..} -> M.updateMin halve m
  , "updateMax" ~: \In{..} -> M.updateMax halve m
  , "updateMinWithKey" ~: \In{..} -> M.updateMinWithKey (\k x -> halve (k + x)) m
  , "updateMaxWithKey" ~: \In{..} -> M.updateMaxWithKey (\k x -> halve (k + x)) m
  , "union with one key" ~: \In{..} -> M.union m (M.singleton key 1)
  , "intersection with one key" ~: \In{..} -> M.intersection m (M.singleton key key)
  , "toList first" ~: \In{..} -> take 1 (M.toList m)
  ]

whole :: [Case In]
whole =
  [ "fromList" ~: \In{..} -> M.fromList unsorted
  , "fromList ascending" ~: \In{..} -> M.fromList ascending
  , "fromListWith" =: \In{..} -> M.fromListWith (+) [(k `div` 8, x) | (k, x) <- unsorted]
  , "fromListWithKey" =: \In{..} -> M.fromListWithKey sum3 [(k `div` 8, x) | (k, x) <- unsorted]
  , "fromAscList" ~: \In{..} -> M.fromAscList ascending
  , "fromAscListWith" ~: \In{..} -> M.fromAscListWith (+) ascending
  , "fromAscListWithKey" ~: \In{..} -> M.fromAscListWithKey sum3 ascending
  , "fromDistinctAscList" ~: \In{..} -> M.fromDistinctAscList ascending
  , "fromSet" =: \In{..} -> M.fromSet (+ key) set
  , "toList" =: \In{..} -> M.toList m
  , "toAscList" =: \In{..} -> M.toAscList m
  , "toDescList" =: \In{..} -> M.toDescList m
  , "assocs" =: \In{..} -> M.assocs m
  , "keys" =: \In{..} -> M.keys m
  , "elems" =: \In{..} -> M.elems m
  , "elems summed" =: \In{..} -> sum (M.elems m)
  , "keysSet" =: \In{..} -> M.keysSet m
  , "union" ~: \In{..} -> M.union m other
  , "unionWith" =: \In{..} -> M.unionWith (+) m other
  , "unionWithKey" =: \In{..} -> M.unionWithKey sum3 m other
  , "unions" ~: \In{..} -> M.unions pieces
  , "unionsWith" =: \In{..} -> M.unionsWith (+) pieces
  , "difference" ~: \In{..} -> M.difference m other
  , "\\\\" ~: \In{..} -> m M.\\ other
  , "differenceWith" =: \In{..} -> M.differenceWith (\x y -> halve (x + y)) m other
  , "differenceWithKey" =: \In{..} -> M.differenceWithKey (\k x y -> halve (sum3 k x y)) m other
  , "intersection" ~: \In{..} -> M.intersection m other
  , "intersectionWith" =: \In{..} -> M.intersectionWith (+) m other
  , "intersectionWithKey" =: \In{..} -> M.intersectionWithKey sum3 m other
  , "mergeWithKey" =: \In{..} -> M.mergeWithKey (\k x y -> halve (sum3 k x y)) id id m other
  , "restrictKeys" ~: \In{..} -> M.restrictKeys m set
  , "withoutKeys" ~: \In{..} -> M.withoutKeys m set
  , "disjoint" ~: \In{..} -> M.disjoint m apart
  , "compose" ~: \In{..} -> M.compose m other
  , "isSubmapOf" ~: \In{..} -> M.isSubmapOf part m
  , "isSubmapOfBy" ~: \In{..} -> M.isSubmapOfBy (<=) part m
  , "isProperSubmapOf" ~: \In{..} -> M.isProperSubmapOf part m
  , "isProperSubmapOfBy" ~: \In{..} -> M.isProperSubmapOfBy (<=) part m
  , "filter" ~: \In{..} -> M.filter even m
  , "filterWithKey" ~: \In{..} -> M.filterWithKey (\k x -> even (k + x)) m
  , "partition" ~: \In{..} -> M.partition even m
  , "partitionWithKey" ~: \In{..} -> M.partitionWithKey (\k x -> even (k + x)) m
  , "map" =: \In{..} -> M.map (+ key) m
  , "mapWithKey" =: \In{..} -> M.mapWithKey (+) m
  , "mapMaybe" =: \In{..} -> M.mapMaybe halve m
  , "mapMaybeWithKey" =: \In{..} -> M.mapMaybeWithKey (\k x -> halve (k + x)) m
  , "mapEither" =: \In{..} -> M.mapEither side m
  , "mapEitherWithKey" =: \In{..} -> M.mapEitherWithKey (\k x -> side (k + x)) m
  , "mapAccum" =: \In{..} -> M.mapAccum (\s x -> (s + x, s)) key m
  , "mapAccumWithKey" =: \In{..} -> M.mapAccumWithKey (\s k x -> (s + x, s + k)) key m
  , "mapAccumRWithKey" =: \In{..} -> M.mapAccumRWithKey (\s k x -> (s + x, s + k)) key m
  , "mapKeys" ~: \In{..} -> M.mapKeys negate m
  , "mapKeysWith" =: \In{..} -> M.mapKeysWith (+) (`div` 8) m
  , "mapKeysMonotonic" ~: \In{..} -> M.mapKeysMonotonic (+ 1) m
  , "traverseWithKey" =: \In{..} -> M.traverseWithKey (\k x -> if x < 0 then Nothing else Just (k + x)) m
  , "traverseMaybeWithKey" =: \In{..} -> M.traverseMaybeWithKey (\k x -> if x < 0 then Nothing else Just (halve (k + x))) m
  , "foldr" =: \In{..} -> M.foldr (+) key m
  , "foldl" =: \In{..} -> M.foldl (+) key m
  , "foldr'" =: \In{..} -> M.foldr' (+) key m
  , "foldl'" =: \In{..} -> M.foldl' (+) key m
  , "foldrWithKey" =: \In{..} -> M.foldrWithKey sum3 key m
  , "foldlWithKey" =: \In{..} -> M.foldlWithKey sum3 key m
  , "foldrWithKey'" =: \In{..} -> M.foldrWithKey' sum3 key m
  , "foldlWithKey'" =: \In{..} -> M.foldlWithKey' sum3 key m
  , "foldMapWithKey" =: \In{..} -> M.foldMapWithKey (\k x -> [k + x]) m
  , "==" =: \In{..} -> m == m
  , "compare" =: \In{..} -> compare m m
  , "sum" =: \In{..} -> sum m
  , "maximum" =: \In{..} -> maximum m
  , "elem" =: \In{..} -> elem (-1) m
  ]

merges :: [Case In]
merges =
  [ "merge" =: \In{..} -> merge preserveMissing preserveMissing both m other
  , "mergeA" =: \In{..} -> mergeA preserveMissing preserveMissing (zipWithAMatched (\k x y -> Just (sum3 k x y))) m other
  , "dropMissing" =: \In{..} -> merge dropMissing dropMissing both m other
  , "preserveMissing" =: \In{..} -> merge preserveMissing dropMissing both m other
  , "mapMissing" =: \In{..} -> merge (mapMissing (+)) dropMissing both m other
  , "mapMaybeMissing" =: \In{..} -> merge (mapMaybeMissing (\k x -> halve (k + x))) dropMissing both m other
  , "filterMissing" =: \In{..} -> merge (filterMissing (\_ -> even)) dropMissing both m other
  , "filterAMissing" =: \In{..} -> mergeA (filterAMissing (\_ -> Just . even)) dropMissing both m other
  , "traverseMissing" =: \In{..} -> mergeA (traverseMissing (\k x -> Just (k + x))) dropMissing both m other
  , "traverseMaybeMissing" =: \In{..} -> mergeA (traverseMaybeMissing (\_ -> Just . halve)) dropMissing both m other
  , "zipWithMatched" =: \In{..} -> merge dropMissing preserveMissing (zipWithMatched sum3) m other
  , "zipWithMaybeMatched" =: \In{..} -> merge dropMissing dropMissing (zipWithMaybeMatched (\_ x y -> halve (x + y))) m other
  , "zipWithAMatched" =: \In{..} -> mergeA dropMissing dropMissing (zipWithAMatched (\_ x y -> Just (x + y))) m other
  , "zipWithMaybeAMatched" =: \In{..} -> mergeA dropMissing dropMissing (zipWithMaybeAMatched (\_ x _ -> Just (halve x))) m other
  , "mapWhenMissing" =: \In{..} -> merge (mapWhenMissing (+ 1) preserveMissing) dropMissing both m other
  , "mapWhenMatched" =: \In{..} -> merge dropMissing dropMissing (mapWhenMatched (+ 1) both) m other
  , "runWhenMissing" =: \In{..} -> runIdentity (runWhenMissing (mapMissing (+)) key place)
  , "runWhenMatched" =: \In{..} -> runIdentity (runWhenMatched both key place present)
#ifndef STRICT
  , "lmapWhenMissing" =: \In{..} -> merge (lmapWhenMissing (+ 1) preserveMissing) dropMissing both m other
  , "contramapFirstWhenMatched" =: \In{..} -> merge dropMissing dropMissing (contramapFirstWhenMatched (+ 1) both) m other
  , "contramapSecondWhenMatched" =: \In{..} -> merge dropMissing dropMissing (contramapSecondWhenMatched (+ 1) both) m other
#elif !defined(INT_KEYS)
  , "preserveMissing'" =: \In{..} -> merge preserveMissing' dropMissing both m other
#endif
  ]

#ifdef INT_KEYS
both :: Applicative f => WhenMatched f Int Int Int
#else
both :: Applicative f => WhenMatched f Int Int Int Int
#endif
both = zipWithMatched sum3

-- | What an IntMap lacks.
ordered :: [Case In]
ordered =
#if defined(INT_KEYS) && MIN_VERSION_containers(0,6,7)
  [ "takeWhileAntitone" ~: \In{..} -> M.takeWhileAntitone (< key) m
  , "dropWhileAntitone" ~: \In{..} -> M.dropWhileAntitone (< key) m
  , "spanAntitone" ~: \In{..} -> M.spanAntitone (< key) m
  ]
#elif defined(INT_KEYS)
  []
#else
  [ "lookupIndex" ~: \In{..} -> M.lookupIndex key m
#if MIN_VERSION_containers(0,6,7)
  , "argSet" =: \In{..} -> S.size (M.argSet m)
  , "fromArgSet" =: \In{..} -> M.fromArgSet (M.argSet m)
#endif
  , "findIndex" ~: \In{..} -> M.findIndex present m
  , "elemAt" ~: \In{..} -> M.elemAt place m
  , "updateAt" ~: \In{..} -> M.updateAt (\_ -> halve) place m
  , "deleteAt" ~: \In{..} -> M.deleteAt place m
  , "take" ~: \In{..} -> M.take place m
  , "drop" ~: \In{..} -> M.drop place m
  , "splitAt" ~: \In{..} -> M.splitAt place m
  , "takeWhileAntitone" ~: \In{..} -> M.takeWhileAntitone (< key) m
  , "dropWhileAntitone" ~: \In{..} -> M.dropWhileAntitone (< key) m
  , "spanAntitone" ~: \In{..} -> M.spanAntitone (< key) m
  , "fromDescList" ~: \In{..} -> M.fromDescList descending
  , "fromDescListWith" ~: \In{..} -> M.fromDescListWith (+) descending
  , "fromDescListWithKey" ~: \In{..} -> M.fromDescListWithKey sum3 descending
  , "fromDistinctDescList" ~: \In{..} -> M.fromDistinctDescList descending
  , "valid" ~: \In{..} -> M.valid m
  ]
#endif
