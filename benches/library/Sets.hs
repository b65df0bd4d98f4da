{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | The sets of MODULE. INT_KEYS is defined for an IntSet.
module Main (main) where

import Data.Bits (countTrailingZeros)
import Data.Foldable (foldl')
import Harness
import qualified MODULE as S

#ifdef INT_KEYS
type Keys = S.IntSet

instance Touch S.IntSet
#else
type Keys = S.Set Int

instance Touch (S.Set a)
#endif

-- | Half the values of 'key' are in 's'. 'other' overlaps 's', 'apart' is interleaved with it, and 'part' lies in it.
data In = In
  { key, present, place :: Int, s, other, apart, part, tiny :: Keys, pieces :: [Keys]
  , unsorted, ascending, descending :: [Int] }

main :: IO ()
main = measure (return . inputs) cases

inputs :: Int -> [In]
inputs size = [In { key = 6 * place + place `mod` 2, present = 6 * place, .. } | place <- spread size]
  where
    unsorted = force (map (6 *) (shuffled size))
    ascending = force (map (6 *) [0 .. size - 1])
    descending = force (reverse ascending)
    set = foldl' (flip S.insert) S.empty
    s = set unsorted
    other = set (map (9 *) (shuffled size))
    apart = set (map (+ 1) unsorted)
    part = set (take (size `div` 2) unsorted)
    tiny = set [1 .. countTrailingZeros size]
    pieces = force [set [24 * i + j * j | i <- shuffled (size `div` 8)] | j <- [0 .. 7]]

cases :: [Case In]
cases =
  [ "empty" ~: \_ -> S.empty :: Keys
  , "singleton" ~: \In{..} -> S.singleton key
  , "null" ~: \In{..} -> S.null s
  , "size" ~: \In{..} -> S.size s
  , "member" ~: \In{..} -> S.member key s
  , "notMember" ~: \In{..} -> S.notMember key s
  , "lookupLT" ~: \In{..} -> S.lookupLT key s
  , "lookupLE" ~: \In{..} -> S.lookupLE key s
  , "lookupGT" ~: \In{..} -> S.lookupGT key s
  , "lookupGE" ~: \In{..} -> S.lookupGE key s
  , "insert" ~: \In{..} -> S.insert key s
  , "delete" ~: \In{..} -> S.delete key s
  , "alterF" ~: \In{..} -> S.alterF (Just . not) key s
  , "split" ~: \In{..} -> S.split key s
  , "splitMember" ~: \In{..} -> S.splitMember key s
  , "splitRoot" ~: \In{..} -> map S.null (S.splitRoot s)
  , "findMin" ~: \In{..} -> S.findMin s
  , "findMax" ~: \In{..} -> S.findMax s
  , "deleteMin" ~: \In{..} -> S.deleteMin s
  , "deleteMax" ~: \In{..} -> S.deleteMax s
  , "deleteFindMin" ~: \In{..} -> S.deleteFindMin s
  , "deleteFindMax" ~: \In{..} -> S.deleteFindMax s
  , "minView" ~: \In{..} -> S.minView s
  , "maxView" ~: \In{..} -> S.maxView s
  , "fromList" ~: \In{..} -> S.fromList unsorted
  , "fromList ascending" ~: \In{..} -> S.fromList ascending
  , "fromAscList" ~: \In{..} -> S.fromAscList ascending
  , "fromDistinctAscList" ~: \In{..} -> S.fromDistinctAscList ascending
  , "toList" =: \In{..} -> S.toList s
  , "toList summed" =: \In{..} -> sum (S.toList s)
  , "toAscList" =: \In{..} -> S.toAscList s
  , "toDescList" =: \In{..} -> S.toDescList s
  , "elems" =: \In{..} -> S.elems s
  , "union" ~: \In{..} -> S.union s other
  , "unions" ~: \In{..} -> S.unions pieces
  , "difference" ~: \In{..} -> S.difference s other
  , "\\\\" ~: \In{..} -> s S.\\ other
  , "intersection" ~: \In{..} -> S.intersection s other
  , "disjoint" ~: \In{..} -> S.disjoint s apart
  , "isSubsetOf" ~: \In{..} -> S.isSubsetOf part s
  , "isProperSubsetOf" ~: \In{..} -> S.isProperSubsetOf part s
  , "filter" ~: \In{..} -> S.filter (\x -> x `mod` 4 == 0) s
  , "partition" ~: \In{..} -> S.partition (\x -> x `mod` 4 == 0) s
  , "map" ~: \In{..} -> S.map negate s
  , "mapMonotonic" ~: \In{..} -> S.mapMonotonic (+ 1) s
  , "fold" =: \In{..} -> S.fold (+) key s
  , "foldr" =: \In{..} -> S.foldr (+) key s
  , "foldl" =: \In{..} -> S.foldl (+) key s
  , "foldr'" =: \In{..} -> S.foldr' (+) key s
  , "foldl'" =: \In{..} -> S.foldl' (+) key s
  , "==" =: \In{..} -> s == s
  , "compare" =: \In{..} -> compare s s
#if defined(INT_KEYS) && MIN_VERSION_containers(0,6,7)
  , "takeWhileAntitone" ~: \In{..} -> S.takeWhileAntitone (< key) s
  , "dropWhileAntitone" ~: \In{..} -> S.dropWhileAntitone (< key) s
  , "spanAntitone" ~: \In{..} -> S.spanAntitone (< key) s
#elif !defined(INT_KEYS)
  , "lookupMin" ~: \In{..} -> S.lookupMin s
  , "lookupMax" ~: \In{..} -> S.lookupMax s
  , "lookupIndex" ~: \In{..} -> S.lookupIndex key s
  , "findIndex" ~: \In{..} -> S.findIndex present s
  , "elemAt" ~: \In{..} -> S.elemAt place s
  , "deleteAt" ~: \In{..} -> S.deleteAt place s
  , "take" ~: \In{..} -> S.take place s
  , "drop" ~: \In{..} -> S.drop place s
  , "splitAt" ~: \In{..} -> S.splitAt place s
  , "takeWhileAntitone" ~: \In{..} -> S.takeWhileAntitone (< key) s
  , "dropWhileAntitone" ~: \In{..} -> S.dropWhileAntitone (< key) s
  , "spanAntitone" ~: \In{..} -> S.spanAntitone (< key) s
  , "fromDescList" ~: \In{..} -> S.fromDescList descending
  , "fromDistinctDescList" ~: \In{..} -> S.fromDistinctDescList descending
  , "cartesianProduct" ~: \In{..} -> S.cartesianProduct s tiny
  , "disjointUnion" ~: \In{..} -> S.disjointUnion s other
  , "powerSet" ~: \In{..} -> S.powerSet tiny
  , "showTree" =: \In{..} -> S.showTree s
  , "showTreeWith" =: \In{..} -> S.showTreeWith False True s
  , "valid" ~: \In{..} -> S.valid s
#endif
  ]
