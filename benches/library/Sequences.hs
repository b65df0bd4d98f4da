{-# LANGUAGE RecordWildCards, StrictData #-}
-- | Data.Sequence. A case that ends in "one" reads one element of a result that is built lazily.
module Main (main) where

import Control.Applicative (liftA2)
import Data.Array (Array, listArray)
import Data.Foldable (foldl', foldr', toList)
import Data.Monoid (Sum (..))
import Data.Sequence (Seq (..), ViewL (..), ViewR (..), (<|), (><), (|>))
import qualified Data.Sequence as S
import Harness

instance Touch (Seq a)

-- | The elements of 's' ascend, and those of 'mixed' are shuffled.
data In = In
  { size, half, place :: Int, s, mixed, few :: Seq Int, pairs :: Seq (Int, Int), list :: [Int], array :: Array Int Int }

main :: IO ()
main = measure (return . inputs) cases

inputs :: Int -> [In]
inputs size = [In {..} | place <- spread size]
  where
    half = size `div` 2
    list = force (shuffled size)
    s = force (foldl' (|>) S.empty [0 .. size - 1])
    mixed = force (S.fromList list)
    few = force (S.fromList [1 .. 8])
    pairs = force (S.zip s mixed)
    array = force (listArray (1, size) list)

-- | A sequence with one of its elements, which makes the way to that element be built.
at :: Int -> Seq Int -> (Seq Int, Maybe Int)
at i xs = (xs, S.lookup i xs)

cases :: [Case In]
cases =
  [ "empty" ~: \_ -> S.empty :: Seq Int
  , "singleton" ~: \In{..} -> S.singleton place
  , "null" ~: \In{..} -> S.null s
  , "length" ~: \In{..} -> S.length s
  , "<|" ~: \In{..} -> foldl' (flip (<|)) S.empty list
  , "|>" ~: \In{..} -> foldl' (|>) S.empty list
  , "|> as a queue" ~: \In{..} -> foldl' (\q x -> case S.viewl q of { _ :< rest -> rest |> x; EmptyL -> q }) s list
  , ":<|" ~: \In{..} -> let { go n (x :<| xs) = n `seq` go (n + x) xs; go n _ = n } in go 0 s
  , ":|>" ~: \In{..} -> let { go n (xs :|> x) = n `seq` go (n + x) xs; go n _ = n } in go 0 s
  , "viewl" ~: \In{..} -> case S.viewl s of { x :< xs -> Just (x, xs); EmptyL -> Nothing }
  , "viewr" ~: \In{..} -> case S.viewr s of { xs :> x -> Just (x, xs); EmptyR -> Nothing }
  , "><" ~: \In{..} -> at size (s >< mixed)
  , "fromList" =: \In{..} -> S.fromList list
  , "fromFunction" =: \In{..} -> S.fromFunction size (+ place)
  , "fromFunction one" ~: \In{..} -> at place (S.fromFunction size (+ 1))
  , "fromArray" =: \In{..} -> S.fromArray array
  , "replicate" ~: \In{..} -> at place (S.replicate size place)
  , "replicateA" =: \In{..} -> S.replicateA size (Just place)
  , "replicateM" =! \In{..} -> S.replicateM size (return place)
  , "cycleTaking" ~: \In{..} -> at place (S.cycleTaking size few)
  , "iterateN" =: \In{..} -> S.iterateN size (+ 1) place
  , "unfoldr" =: \In{..} -> S.unfoldr (\i -> if i < size then Just (i, i + 1) else Nothing) 0
  , "unfoldl" =: \In{..} -> S.unfoldl (\i -> if i < size then Just (i + 1, i) else Nothing) 0
  , "lookup" ~: \In{..} -> S.lookup place s
  , "!?" ~: \In{..} -> s S.!? place
  , "index" ~: \In{..} -> S.index s place
  , "adjust" ~: \In{..} -> at place (S.adjust (+ 1) place s)
  , "adjust'" ~: \In{..} -> at place (S.adjust' (+ 1) place s)
  , "update" ~: \In{..} -> at place (S.update place 0 s)
  , "insertAt" ~: \In{..} -> at place (S.insertAt place 0 s)
  , "deleteAt" ~: \In{..} -> at place (S.deleteAt place s)
  , "take" ~: \In{..} -> S.take place s
  , "drop" ~: \In{..} -> S.drop place s
  , "splitAt" ~: \In{..} -> S.splitAt place s
  , "tails" ~: \In{..} -> toList (S.tails s)
  , "tails one" ~: \In{..} -> S.index (S.tails s) place
  , "inits" ~: \In{..} -> toList (S.inits s)
  , "chunksOf" =: \In{..} -> S.chunksOf 8 s
  , "takeWhileL" ~: \In{..} -> S.takeWhileL (< half) s
  , "takeWhileR" ~: \In{..} -> S.takeWhileR (> half) s
  , "dropWhileL" ~: \In{..} -> S.dropWhileL (< half) s
  , "dropWhileR" ~: \In{..} -> S.dropWhileR (> half) s
  , "spanl" ~: \In{..} -> S.spanl (< half) s
  , "spanr" ~: \In{..} -> S.spanr (> half) s
  , "breakl" ~: \In{..} -> S.breakl (> half) s
  , "breakr" ~: \In{..} -> S.breakr (< half) s
  , "partition" =: \In{..} -> S.partition even s
  , "filter" =: \In{..} -> S.filter even s
  , "sort" =: \In{..} -> S.sort mixed
  , "sortBy" =: \In{..} -> S.sortBy (flip compare) mixed
  , "sortOn" =: \In{..} -> S.sortOn negate mixed
  , "unstableSort" =: \In{..} -> S.unstableSort mixed
  , "unstableSortBy" =: \In{..} -> S.unstableSortBy (flip compare) mixed
  , "unstableSortOn" =: \In{..} -> S.unstableSortOn negate mixed
  , "elemIndexL" =: \In{..} -> S.elemIndexL half s
  , "elemIndexR" =: \In{..} -> S.elemIndexR half s
  , "elemIndicesL" =: \In{..} -> S.elemIndicesL half s
  , "elemIndicesR" =: \In{..} -> S.elemIndicesR half s
  , "findIndexL" =: \In{..} -> S.findIndexL (> half) s
  , "findIndexR" =: \In{..} -> S.findIndexR (< half) s
  , "findIndicesL" =: \In{..} -> S.findIndicesL even s
  , "findIndicesR" =: \In{..} -> S.findIndicesR even s
  , "foldMapWithIndex" =: \In{..} -> getSum (S.foldMapWithIndex (\i x -> Sum (i + x)) s)
  , "foldlWithIndex" =: \In{..} -> S.foldlWithIndex (\n i x -> n + i + x) 0 s
  , "foldrWithIndex" =: \In{..} -> S.foldrWithIndex (\i x n -> n + i + x) 0 s
  , "mapWithIndex" =: \In{..} -> S.mapWithIndex (+) s
  , "mapWithIndex one" ~: \In{..} -> at place (S.mapWithIndex (+) s)
  , "traverseWithIndex" =: \In{..} -> S.traverseWithIndex (\i x -> if x < 0 then Nothing else Just (i + x)) s
  , "reverse" =: \In{..} -> S.reverse s
  , "reverse one" ~: \In{..} -> at place (S.reverse s)
  , "intersperse" =: \In{..} -> S.intersperse place s
  , "intersperse one" ~: \In{..} -> at place (S.intersperse 0 s)
  , "scanl" =: \In{..} -> S.scanl (+) place s
  , "scanl1" =: \In{..} -> S.scanl1 (+) s
  , "scanr" =: \In{..} -> S.scanr (+) place s
  , "scanr1" =: \In{..} -> S.scanr1 (+) s
  , "zip" =: \In{..} -> S.zip s mixed
  , "zip3" =: \In{..} -> S.zip3 s mixed s
  , "zip4" =: \In{..} -> S.zip4 s mixed s mixed
  , "zipWith" =: \In{..} -> S.zipWith (+) s mixed
  , "zipWith one" ~: \In{..} -> at place (S.zipWith (+) s mixed)
  , "zipWith3" =: \In{..} -> S.zipWith3 (\a b c -> a + b + c) s mixed s
  , "zipWith4" =: \In{..} -> S.zipWith4 (\a b c d -> a + b + c + d) s mixed s mixed
  , "unzip" =: \In{..} -> S.unzip pairs
  , "unzipWith" =: \In{..} -> S.unzipWith (`divMod` 7) s
  , "fmap" =: \In{..} -> fmap (+ place) s
  , "fmap one" ~: \In{..} -> at place (fmap (+ 1) s)
  , "traverse" =: \In{..} -> traverse (\x -> if x < 0 then Nothing else Just (x + 1)) s
  , "liftA2" =: \In{..} -> liftA2 (+) s few
  , "liftA2 one" ~: \In{..} -> at place (liftA2 (+) s few)
  , ">>=" =: \In{..} -> s >>= \x -> S.fromList [x, x]
  , "toList" =: \In{..} -> toList s
  , "foldl'" =: \In{..} -> foldl' (+) place s
  , "foldr'" =: \In{..} -> foldr' (+) place s
  , "foldr" =: \In{..} -> foldr (+) place s
  , "sum" =: \In{..} -> sum s
  , "maximum" =: \In{..} -> maximum s
  , "==" =: \In{..} -> s == s
  , "compare" =: \In{..} -> compare s s
  ]
