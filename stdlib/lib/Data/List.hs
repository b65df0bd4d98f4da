{-# LANGUAGE BangPatterns #-}
-- | Functions over lists.
module Data.List
  ( (++), head, last, tail, init, uncons, singleton, null, length
  , map, reverse, intersperse, intercalate, transpose, subsequences, permutations
  , foldl, foldl', foldl1, foldl1', foldr, foldr1
  , concat, concatMap, and, or, any, all, sum, product, maximum, minimum
  , scanl, scanl', scanl1, scanr, scanr1, mapAccumL, mapAccumR
  , iterate, iterate', repeat, replicate, cycle, unfoldr
  , take, drop, splitAt, takeWhile, dropWhile, dropWhileEnd, span, break, stripPrefix
  , group, inits, tails, isPrefixOf, isSuffixOf, isInfixOf, isSubsequenceOf
  , elem, notElem, lookup, find, filter, partition, (!!), elemIndex, elemIndices, findIndex, findIndices
  , zip, zip3, zipWith, zipWith3, unzip, unzip3, module Lazyvm.List.Zip
  , lines, words, unlines, unwords
  , nub, delete, (\\), union, intersect, sort, sortOn, insert
  , nubBy, deleteBy, deleteFirstsBy, unionBy, intersectBy, groupBy, sortBy, insertBy, maximumBy, minimumBy
  , genericLength, genericTake, genericDrop, genericSplitAt, genericIndex, genericReplicate
  ) where

import Data.Traversable (mapAccumL, mapAccumR)
import Lazyvm.Foldable (find, foldl', maximumBy, minimumBy)
import Lazyvm.List (foldl1', iterate', scanl', uncons, unfoldr)
import Lazyvm.List.Sort
import Lazyvm.List.Zip

infix 5 \\

singleton :: a -> [a]
singleton x = [x]

-- Rearranging

intersperse :: a -> [a] -> [a]
intersperse _ [] = []
intersperse separator (first : others) = first : go others
  where
    go [] = []
    go (x : xs) = separator : x : go xs

intercalate :: [a] -> [[a]] -> [a]
intercalate separator xss = concat (intersperse separator xss)

transpose :: [[a]] -> [[a]]
transpose [] = []
transpose ([] : rows) = transpose rows
transpose ((x : xs) : rows) = (x : [y | y : _ <- rows]) : transpose (xs : [ys | _ : ys <- rows])

subsequences :: [a] -> [[a]]
subsequences list = [] : go list
  where
    go [] = []
    go (x : xs) = [x] : withAndWithout x (go xs)
    withAndWithout _ [] = []
    withAndWithout x (ys : yss) = ys : (x : ys) : withAndWithout x yss

-- | The first n! results move only the first n elements, so this works on an infinite list.
permutations :: [a] -> [[a]]
permutations list = list : grow [] list
  where
    grow _ [] = []
    grow seen (x : rest) = foldr (insertions []) (grow (x : seen) rest) (permutations seen)
      where
        insertions _ [] later = later
        insertions passed ys@(y : more) later =
          foldl' (flip (:)) (x : ys ++ rest) passed : insertions (y : passed) more later

-- Parts

dropWhileEnd :: (a -> Bool) -> [a] -> [a]
dropWhileEnd unwanted xs = foldr (\x rest -> if unwanted x && null rest then [] else x : rest) [] xs

stripPrefix :: Eq a => [a] -> [a] -> Maybe [a]
stripPrefix [] ys = Just ys
stripPrefix (x : xs) (y : ys) | x == y = stripPrefix xs ys
stripPrefix _ _ = Nothing

group :: Eq a => [a] -> [[a]]
group xs = groupBy (==) xs

groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _ [] = []
groupBy same (x : xs) = let (run, rest) = span (same x) xs in (x : run) : groupBy same rest

inits, tails :: [a] -> [[a]]
inits list = [] : go 1 list
  where
    go !_ [] = []
    go n (_ : xs) = take n list : go (n + 1) xs
tails xs = xs : case xs of
  [] -> []
  _ : rest -> tails rest

isPrefixOf, isSuffixOf, isInfixOf, isSubsequenceOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf [] _ = True
isPrefixOf _ [] = False
isPrefixOf (x : xs) (y : ys) = x == y && isPrefixOf xs ys
isSuffixOf suffix whole = runAhead suffix whole
  where
    runAhead [] ahead = suffix == keepUp ahead whole
    runAhead _ [] = False
    runAhead (_ : xs) (_ : ahead) = runAhead xs ahead
    keepUp (_ : ahead) (_ : behind) = keepUp ahead behind
    keepUp _ behind = behind
isInfixOf part whole = isPrefixOf part whole || case whole of
  [] -> False
  _ : rest -> isInfixOf part rest
isSubsequenceOf [] _ = True
isSubsequenceOf _ [] = False
isSubsequenceOf wanted@(x : xs) (y : ys) = isSubsequenceOf (if x == y then xs else wanted) ys

-- Searching

partition :: (a -> Bool) -> [a] -> ([a], [a])
partition _ [] = ([], [])
partition wanted (x : xs) = if wanted x then (x : yes, no) else (yes, x : no)
  where (yes, no) = partition wanted xs

elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex x xs = findIndex (x ==) xs

elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices x xs = findIndices (x ==) xs

findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex wanted list = go 0 list
  where
    go !_ [] = Nothing
    go i (x : xs) = if wanted x then Just i else go (i + 1) xs

findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices wanted list = go 0 list
  where
    go !_ [] = []
    go i (x : xs) = if wanted x then i : go (i + 1) xs else go (i + 1) xs

-- Lists as sets

nub :: Eq a => [a] -> [a]
nub xs = nubBy (==) xs

nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy same list = go [] list
  where
    go _ [] = []
    go seen (x : xs) = if among x seen then go seen xs else x : go (x : seen) xs
    among _ [] = False
    among x (y : ys) = same y x || among x ys
{-# INLINE nubBy #-}

delete :: Eq a => a -> [a] -> [a]
delete _ [] = []
delete x (y : ys) = if x == y then ys else y : delete x ys

deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _ _ [] = []
deleteBy same x (y : ys) = if same x y then ys else y : deleteBy same x ys

(\\), union, intersect :: Eq a => [a] -> [a] -> [a]
xs \\ ys = foldl (flip delete) xs ys
union xs ys = xs ++ (nub ys \\ xs)
intersect [] _ = []
intersect _ [] = []
intersect xs ys = filter (`elem` ys) xs

deleteFirstsBy, unionBy, intersectBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
deleteFirstsBy same xs ys = foldl (flip (deleteBy same)) xs ys
unionBy same xs ys = xs ++ deleteFirstsBy same (nubBy same ys) xs
intersectBy _ [] _ = []
intersectBy _ _ [] = []
intersectBy same xs ys = filter (\x -> any (same x) ys) xs

insert :: Ord a => a -> [a] -> [a]
insert x (y : ys) | GT <- compare x y = y : insert x ys
insert x ys = x : ys

insertBy :: (a -> a -> Ordering) -> a -> [a] -> [a]
insertBy order x (y : ys) | GT <- order x y = y : insertBy order x ys
insertBy _ x ys = x : ys

-- Counts of any type

genericLength :: Num i => [a] -> i
genericLength [] = 0
genericLength (_ : xs) = 1 + genericLength xs

genericTake, genericDrop :: Integral i => i -> [a] -> [a]
genericTake n list | n > 0, x : xs <- list = x : genericTake (n - 1) xs
genericTake _ _ = []
genericDrop n list | n > 0, _ : xs <- list = genericDrop (n - 1) xs
genericDrop _ list = list

genericSplitAt :: Integral i => i -> [a] -> ([a], [a])
genericSplitAt n list | n > 0, x : xs <- list = let (front, back) = genericSplitAt (n - 1) xs in (x : front, back)
genericSplitAt _ list = ([], list)

genericIndex :: Integral i => [a] -> i -> a
genericIndex [] _ = errorWithoutStackTrace "List.genericIndex: index too large."
genericIndex (x : xs) n = case compare n 0 of
  LT -> errorWithoutStackTrace "List.genericIndex: negative argument."
  EQ -> x
  GT -> genericIndex xs (n - 1)

genericReplicate :: Integral i => i -> a -> [a]
genericReplicate n x = genericTake n (repeat x)
