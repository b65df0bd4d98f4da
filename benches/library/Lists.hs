{-# LANGUAGE RecordWildCards, StrictData #-}
-- | Data.List.
module Main (main) where

import Data.Bits (countTrailingZeros)
import Data.List
import Harness

-- | 'xs' ascends and 'ys' is shuffled. Quadratic functions take 'few' and 'others', and exponential ones 'tiny'.
data In = In
  { size, half :: Int, xs, ys, runs, few, others, tiny, front, back :: [Int], rows :: [[Int]], truths :: [Bool]
  , pairs :: [(Int, Int)], text :: String, pieces :: [String] }

main :: IO ()
main = measure (return . replicate 2 . input) cases

input :: Int -> In
input size = In {..}
  where
    half = size `div` 2
    xs = force [0 .. size - 1]
    ys = force (shuffled size)
    runs = force (map (`div` 4) xs)
    few = force (shuffled (size `div` 32))
    others = force (map (* 2) few)
    tiny = force [1 .. countTrailingZeros size]
    (front, back) = force (splitAt half xs)
    rows = force [[i .. i + 7] | i <- [0, 8 .. size - 1]]
    truths = force (map (>= 0) xs)
    pairs = force (zip xs ys)
    pieces = force (map show (take (size `div` 4) ys))
    text = force (concat (zipWith (\piece gap -> piece ++ [gap]) pieces (cycle "     \n")))

cases :: [Case In]
cases =
  [ "head" =: \In{..} -> head xs
  , "tail" =: \In{..} -> head (tail xs)
  , "uncons" =: \In{..} -> fmap fst (uncons xs)
  , "null" =: \In{..} -> null xs
  , "singleton" =: \In{..} -> singleton size
  , "last" =: \In{..} -> last xs
  , "init" =: \In{..} -> init xs
  , "length" =: \In{..} -> length xs
  , "!!" =: \In{..} -> xs !! half
  , "++" =: \In{..} -> xs ++ ys
  , "map" =: \In{..} -> map (+ size) xs
  , "reverse" =: \In{..} -> reverse xs
  , "intersperse" =: \In{..} -> intersperse size xs
  , "intercalate" =: \In{..} -> intercalate [size, half] rows
  , "transpose" =: \In{..} -> transpose rows
  , "subsequences" =: \In{..} -> subsequences tiny
  , "permutations" =: \In{..} -> permutations (take (length tiny `div` 2) tiny)
  , "foldl" =: \In{..} -> foldl (+) size xs
  , "foldl'" =: \In{..} -> foldl' (+) size xs
  , "foldl1" =: \In{..} -> foldl1 (+) xs
  , "foldl1'" =: \In{..} -> foldl1' (+) xs
  , "foldr" =: \In{..} -> foldr (+) size xs
  , "foldr1" =: \In{..} -> foldr1 (+) xs
  , "concat" =: \In{..} -> concat rows
  , "concatMap" =: \In{..} -> concatMap (\x -> [x, size]) xs
  , "and" =: \In{..} -> and truths
  , "or" =: \In{..} -> or (map not truths)
  , "any" =: \In{..} -> any (> size) xs
  , "all" =: \In{..} -> all (< size) xs
  , "sum" =: \In{..} -> sum xs
  , "product" =: \In{..} -> product xs
  , "maximum" =: \In{..} -> maximum ys
  , "minimum" =: \In{..} -> minimum ys
  , "maximumBy" =: \In{..} -> maximumBy (flip compare) ys
  , "minimumBy" =: \In{..} -> minimumBy (flip compare) ys
  , "scanl" =: \In{..} -> scanl (+) size xs
  , "scanl'" =: \In{..} -> scanl' (+) size xs
  , "scanl1" =: \In{..} -> scanl1 (+) xs
  , "scanr" =: \In{..} -> scanr (+) size xs
  , "scanr1" =: \In{..} -> scanr1 (+) xs
  , "mapAccumL" =: \In{..} -> mapAccumL (\s x -> (s + x, s)) size xs
  , "mapAccumR" =: \In{..} -> mapAccumR (\s x -> (s + x, s)) size xs
  , "iterate" =: \In{..} -> take size (iterate (+ 1) half)
  , "iterate'" =: \In{..} -> take size (iterate' (+ 1) half)
  , "repeat" =: \In{..} -> take size (repeat half)
  , "replicate" =: \In{..} -> replicate size half
  , "cycle" =: \In{..} -> take size (cycle tiny)
  , "unfoldr" =: \In{..} -> unfoldr (\i -> if i < size then Just (i, i + 1) else Nothing) 0
  , "take" =: \In{..} -> take half xs
  , "drop" =: \In{..} -> head (drop half xs)
  , "splitAt" =: \In{..} -> splitAt half xs
  , "takeWhile" =: \In{..} -> takeWhile (< half) xs
  , "dropWhile" =: \In{..} -> head (dropWhile (< half) xs)
  , "dropWhileEnd" =: \In{..} -> dropWhileEnd (> half) xs
  , "span" =: \In{..} -> span (< half) xs
  , "break" =: \In{..} -> break (> half) xs
  , "stripPrefix" =: \In{..} -> fmap head (stripPrefix front xs)
  , "group" =: \In{..} -> group runs
  , "groupBy" =: \In{..} -> groupBy (>=) runs
  , "inits" =: \In{..} -> inits few
  , "tails" =: \In{..} -> map null (tails xs)
  , "isPrefixOf" =: \In{..} -> front `isPrefixOf` xs
  , "isSuffixOf" =: \In{..} -> back `isSuffixOf` xs
  , "isInfixOf" =: \In{..} -> "12 x" `isInfixOf` text
  , "isSubsequenceOf" =: \In{..} -> back `isSubsequenceOf` xs
  , "elem" =: \In{..} -> half `elem` xs
  , "notElem" =: \In{..} -> half `notElem` xs
  , "lookup" =: \In{..} -> lookup half pairs
  , "find" =: \In{..} -> find (> half) xs
  , "filter" =: \In{..} -> filter even xs
  , "partition" =: \In{..} -> partition even xs
  , "elemIndex" =: \In{..} -> elemIndex half xs
  , "elemIndices" =: \In{..} -> elemIndices half xs
  , "findIndex" =: \In{..} -> findIndex (> half) xs
  , "findIndices" =: \In{..} -> findIndices even xs
  , "zip" =: \In{..} -> zip xs ys
  , "zip3" =: \In{..} -> zip3 xs ys xs
  , "zip4" =: \In{..} -> zip4 xs ys xs ys
  , "zip5" =: \In{..} -> zip5 xs ys xs ys xs
  , "zip6" =: \In{..} -> zip6 xs ys xs ys xs ys
  , "zip7" =: \In{..} -> zip7 xs ys xs ys xs ys xs
  , "zipWith" =: \In{..} -> zipWith (+) xs ys
  , "zipWith3" =: \In{..} -> zipWith3 (\a b c -> a + b + c) xs ys xs
  , "zipWith4" =: \In{..} -> zipWith4 (\a b c d -> a + b + c + d) xs ys xs ys
  , "zipWith5" =: \In{..} -> zipWith5 (\a b c d e -> a + b + c + d + e) xs ys xs ys xs
  , "zipWith6" =: \In{..} -> zipWith6 (\a b c d e f -> a + b + c + d + e + f) xs ys xs ys xs ys
  , "zipWith7" =: \In{..} -> zipWith7 (\a b c d e f g -> a + b + c + d + e + f + g) xs ys xs ys xs ys xs
  , "unzip" =: \In{..} -> unzip pairs
  , "unzip3" =: \In{..} -> unzip3 [(a, b, a) | (a, b) <- pairs]
  , "unzip4" =: \In{..} -> unzip4 [(a, b, a, b) | (a, b) <- pairs]
  , "unzip5" =: \In{..} -> unzip5 [(a, b, a, b, a) | (a, b) <- pairs]
  , "unzip6" =: \In{..} -> unzip6 [(a, b, a, b, a, b) | (a, b) <- pairs]
  , "unzip7" =: \In{..} -> unzip7 [(a, b, a, b, a, b, a) | (a, b) <- pairs]
  , "lines" =: \In{..} -> lines text
  , "words" =: \In{..} -> words text
  , "unlines" =: \In{..} -> unlines pieces
  , "unwords" =: \In{..} -> unwords pieces
  , "nub" =: \In{..} -> nub few
  , "nubBy" =: \In{..} -> nubBy (\a b -> a == b + size) few
  , "delete" =: \In{..} -> delete half xs
  , "deleteBy" =: \In{..} -> deleteBy (<) half xs
  , "\\\\" =: \In{..} -> few \\ others
  , "deleteFirstsBy" =: \In{..} -> deleteFirstsBy (==) few others
  , "union" =: \In{..} -> few `union` others
  , "unionBy" =: \In{..} -> unionBy (==) few others
  , "intersect" =: \In{..} -> few `intersect` others
  , "intersectBy" =: \In{..} -> intersectBy (==) few others
  , "sort" =: \In{..} -> sort ys
  , "sort ascending" =: \In{..} -> sort xs
  , "sort first" =: \In{..} -> head (sort ys)
  , "sortBy" =: \In{..} -> sortBy (flip compare) ys
  , "sortOn" =: \In{..} -> sortOn negate ys
  , "insert" =: \In{..} -> insert half xs
  , "insertBy" =: \In{..} -> insertBy compare half xs
  , "genericLength" =: \In{..} -> genericLength xs :: Integer
  , "genericTake" =: \In{..} -> genericTake (toInteger half) xs
  , "genericDrop" =: \In{..} -> head (genericDrop (toInteger half) xs)
  , "genericSplitAt" =: \In{..} -> genericSplitAt (toInteger half) xs
  , "genericIndex" =: \In{..} -> genericIndex xs (toInteger half)
  , "genericReplicate" =: \In{..} -> genericReplicate (toInteger size) half
  ]
