{-# LANGUAGE DeriveGeneric, BangPatterns, DeriveTraversable, FlexibleInstances, GADTs, PatternSynonyms, ViewPatterns #-}
-- | Finite sequences, with constant-time access to both ends, and logarithmic indexing, splitting
-- and concatenation. They are strict in their length and lazy in their elements.
module Data.Sequence
  ( Seq (Empty, (:<|), (:|>)), ViewL (..), ViewR (..), viewl, viewr, null, length
  , empty, singleton, (<|), (|>), (><), fromList, fromFunction, fromArray
  , replicate, replicateA, replicateM, cycleTaking, iterateN, unfoldr, unfoldl
  , scanl, scanl1, scanr, scanr1, tails, inits, chunksOf
  , takeWhileL, takeWhileR, dropWhileL, dropWhileR, spanl, spanr, breakl, breakr, partition, filter
  , sort, sortBy, sortOn, unstableSort, unstableSortBy, unstableSortOn
  , lookup, (!?), index, adjust, adjust', update, take, drop, insertAt, deleteAt, splitAt
  , elemIndexL, elemIndicesL, elemIndexR, elemIndicesR, findIndexL, findIndicesL, findIndexR, findIndicesR
  , foldMapWithIndex, foldlWithIndex, foldrWithIndex, mapWithIndex, traverseWithIndex
  , reverse, intersperse, zip, zipWith, zip3, zipWith3, zip4, zipWith4, unzip, unzipWith
  ) where

import Control.Applicative (Alternative ((<|>)), liftA2)
import qualified Control.Applicative as Applicative
import Control.DeepSeq (NFData (..))
import Control.Monad (MonadPlus)
import Control.Monad.Fix (MonadFix (..), fix)
import Control.Monad.Zip (MonadZip (..))
import Data.Array (Array, Ix, bounds, rangeSize)
import Data.Foldable (foldl', foldr', toList)
import Data.Functor.Classes
import qualified Data.List as List
import Data.String (IsString (..))
import GHC.Generics (Generic, Generic1)
import Lazyvm.Array (unsafeAt)
import Lazyvm.Containers (Both (..), failIn, readFromList, readFromListWith, showsFromList, showsFromListWith, toPair)
import Lazyvm.Monoid (Semigroup (..))
import Lazyvm.Sequence.FingerTree
import Lazyvm.Sequence.Position
import Lazyvm.Sequence.Whole
import Prelude hiding
  ( drop, filter, length, lookup, null, replicate, reverse, scanl, scanl1, scanr, scanr1, splitAt, take
  , unzip, zip, zip3, zipWith, zipWith3 )
import Text.Read (Read (..), readListPrecDefault)

infixr 5 <|, ><, :<, :<|
infixl 5 |>, :>, :|>

-- The two ends

data ViewL a = EmptyL | a :< Seq a deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable, Generic, Generic1)
data ViewR a = EmptyR | Seq a :> a deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable, Generic, Generic1)

{-# COMPLETE Empty, (:<|) #-}
{-# COMPLETE Empty, (:|>) #-}

pattern Empty :: Seq a
pattern Empty = Nil

pattern (:<|) :: a -> Seq a -> Seq a
pattern x :<| xs <- (viewl -> x :< xs)
  where x :<| xs = x <| xs

pattern (:|>) :: Seq a -> a -> Seq a
pattern xs :|> x <- (viewr -> xs :> x)
  where xs :|> x = xs |> x

viewl :: Seq a -> ViewL a
viewl Nil = EmptyL
viewl xs = let !rest = popFront xs in element (frontNode xs) (:< rest)
{-# INLINE viewl #-}

viewr :: Seq a -> ViewR a
viewr Nil = EmptyR
viewr xs = let !rest = popBack xs in element (backNode xs) (rest :>)
{-# INLINE viewr #-}

(<|) :: a -> Seq a -> Seq a
x <| xs = pushFront (Leaf x) xs

(|>) :: Seq a -> a -> Seq a
xs |> x = pushBack xs (Leaf x)

(><) :: Seq a -> Seq a -> Seq a
xs >< ys = append xs ys

null :: Seq a -> Bool
null Nil = True
null _ = False

length :: Seq a -> Int
length xs = size xs

-- Construction

empty :: Seq a
empty = Nil

singleton :: a -> Seq a
singleton x = Single (Leaf x)

fromList :: [a] -> Seq a
fromList xs = fromElements xs

fromFunction :: Int -> (Int -> a) -> Seq a
fromFunction n f
  | n < 0 = errorWithoutStackTrace "Data.Sequence.fromFunction called with negative len"
  | otherwise = tabulate n f

fromArray :: Ix i => Array i a -> Seq a
fromArray array = tabulate (rangeSize (bounds array)) (unsafeAt array)

-- | Checks the length that was given to the named function.
counted :: String -> Int -> a -> a
counted function n result
  | n < 0 = errorWithoutStackTrace (function ++ " takes a nonnegative integer argument")
  | otherwise = result

replicate :: Int -> a -> Seq a
replicate n x = counted "replicate" n (copies n x)

replicateA, replicateM :: Applicative f => Int -> f a -> f (Seq a)
replicateA n action = counted "replicateA" n (traverseTree (\_ _ -> action) (copies n ()))
replicateM n action = replicateA n action

cycleTaking :: Int -> Seq a -> Seq a
cycleTaking n xs
  | n <= 0 = Nil
  | null xs = errorWithoutStackTrace "cycleTaking cannot take a positive number of elements from an empty cycle."
  | n <= size xs = take n xs
  | n - size xs <= size xs = xs >< take (n - size xs) xs
  | otherwise = cycles (quot n (size xs)) xs >< take (rem n (size xs)) xs

iterateN :: Int -> (a -> a) -> a -> Seq a
iterateN n f x = counted "iterateN" n (fromList (List.take n (iterate f x)))

unfoldr :: (b -> Maybe (a, b)) -> b -> Seq a
unfoldr step seed = fromList (List.unfoldr step seed)

unfoldl :: (b -> Maybe (b, a)) -> b -> Seq a
unfoldl step = go Nil
  where go !xs seed = maybe xs (\(next, x) -> go (x <| xs) next) (step seed)

-- By position

inside :: Int -> Seq a -> Bool
inside i xs = 0 <= i && i < size xs

lookup :: Int -> Seq a -> Maybe a
lookup i xs = if inside i xs then element (leafAt i xs) Just else Nothing

(!?) :: Seq a -> Int -> Maybe a
xs !? i = lookup i xs

index :: Seq a -> Int -> a
index xs i
  | inside i xs = element (leafAt i xs) id
  | otherwise = errorWithoutStackTrace ("index out of bounds in call to: Data.Sequence.index " ++ show i)

replace :: (a -> Node a) -> Int -> Seq a -> Seq a
replace f i xs = if inside i xs then replaceAt f i xs else xs

adjust, adjust' :: (a -> a) -> Int -> Seq a -> Seq a
adjust f i xs = replace (\x -> Leaf (f x)) i xs
adjust' f i xs = replace (\x -> Leaf $! f x) i xs

update, insertAt :: Int -> a -> Seq a -> Seq a
update i x xs = replace (\_ -> Leaf x) i xs
insertAt i x xs
  | i <= 0 = x <| xs
  | i >= size xs = xs |> x
  | otherwise = insertLeaf (Leaf x) i xs

take, drop, deleteAt :: Int -> Seq a -> Seq a
take i xs
  | i <= 0 = Nil
  | i >= size xs = xs
  | otherwise = before i xs
drop i xs
  | i <= 0 = xs
  | i >= size xs = Nil
  | otherwise = after (i - 1) xs
deleteAt i xs
  | inside i xs = deleteLeaf i xs
  | otherwise = xs

splitAt :: Int -> Seq a -> (Seq a, Seq a)
splitAt i xs
  | i <= 0 = (Nil, xs)
  | i >= size xs = (xs, Nil)
  | otherwise = toPair (Both (before i xs) (after (i - 1) xs))

tails, inits :: Seq a -> Seq (Seq a)
tails xs = fromRanges (size xs + 1) (\from _ -> iterate popFront (drop from xs))
inits xs = fromRanges (size xs + 1) (\from count -> List.reverse (List.take count (iterate popBack (take (from + count - 1) xs))))

chunksOf :: Int -> Seq a -> Seq (Seq a)
chunksOf n xs
  | null xs = Nil
  | n <= 0 = failIn "chunksOf" "A non-empty sequence can only be broken up into positively-sized chunks."
  | otherwise = fromRanges (quot (size xs - 1) n + 1) (\from count -> pieces count (take (count * min n (size xs)) (drop (from * n) xs)))
  where
    pieces 1 rest = [rest]
    pieces count rest = take n rest : pieces (count - 1 :: Int) (drop n rest)

-- Searching

findIndicesL, findIndicesR :: (a -> Bool) -> Seq a -> [Int]
findIndicesL test xs = foldrWithIndex (\i x rest -> if test x then i : rest else rest) [] xs
findIndicesR test xs = foldlWithIndex (\rest i x -> if test x then i : rest else rest) [] xs

findIndexL, findIndexR :: (a -> Bool) -> Seq a -> Maybe Int
findIndexL test xs = foldrWithIndex (\i x rest -> if test x then Just i else rest) Nothing xs
findIndexR test xs = foldlWithIndex (\rest i x -> if test x then Just i else rest) Nothing xs

elemIndicesL, elemIndicesR :: Eq a => a -> Seq a -> [Int]
elemIndicesL x xs = findIndicesL (x ==) xs
elemIndicesR x xs = findIndicesR (x ==) xs

elemIndexL, elemIndexR :: Eq a => a -> Seq a -> Maybe Int
elemIndexL x xs = findIndexL (x ==) xs
elemIndexR x xs = findIndexR (x ==) xs

breakl, breakr, spanl, spanr, partition :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
breakl test xs = maybe (xs, Nil) (`splitAt` xs) (findIndexL test xs)
breakr test xs = case findIndexR test xs of
  Nothing -> (xs, Nil)
  Just i -> case splitAt (i + 1) xs of (front, back) -> (back, front)
spanl test xs = breakl (not . test) xs
spanr test xs = breakr (not . test) xs
partition test xs = toPair (foldl' place (Both Nil Nil) xs)
  where place (Both yes no) x = if test x then Both (yes |> x) no else Both yes (no |> x)

takeWhileL, takeWhileR, dropWhileL, dropWhileR, filter :: (a -> Bool) -> Seq a -> Seq a
takeWhileL test xs = maybe xs (`take` xs) (findIndexL (not . test) xs)
takeWhileR test xs = maybe xs (\i -> drop (i + 1) xs) (findIndexR (not . test) xs)
dropWhileL test xs = maybe Nil (`drop` xs) (findIndexL (not . test) xs)
dropWhileR test xs = maybe Nil (\i -> take (i + 1) xs) (findIndexR (not . test) xs)
filter keep xs = foldl' (\kept x -> if keep x then kept |> x else kept) Nil xs

-- Every element

mapWithIndex :: (Int -> a -> b) -> Seq a -> Seq b
mapWithIndex f xs = mapElements f xs

traverseWithIndex :: Applicative f => (Int -> a -> f b) -> Seq a -> f (Seq b)
traverseWithIndex f xs = traverseTree f xs

foldMapWithIndex :: Monoid m => (Int -> a -> m) -> Seq a -> m
foldMapWithIndex f xs = foldrWithIndex (\i x rest -> f i x <> rest) mempty xs

foldrWithIndex :: (Int -> a -> b -> b) -> b -> Seq a -> b
foldrWithIndex f z xs = foldBackwards ($) f z xs
{-# INLINE foldrWithIndex #-}

foldlWithIndex :: (b -> Int -> a -> b) -> b -> Seq a -> b
foldlWithIndex f z xs = foldForwards ($) (\i x acc -> f acc i x) z xs
{-# INLINE foldlWithIndex #-}

reverse :: Seq a -> Seq a
reverse xs = mirror xs

viaList :: ([a] -> [b]) -> Seq a -> Seq b
viaList f xs = fromList (f (toList xs))

intersperse :: a -> Seq a -> Seq a
intersperse separator xs = fromRanges (max 0 (2 * size xs - 1)) (\from count ->
  List.drop (rem from 2) (foldr (\x rest -> x : separator : rest) [] (range (quot from 2) (quot count 2 + 1) xs)))

scanl :: (b -> a -> b) -> b -> Seq a -> Seq b
scanl f z xs = viaList (List.scanl f z) xs

scanr :: (a -> b -> b) -> b -> Seq a -> Seq b
scanr f z xs = viaList (List.scanr f z) xs

scanl1, scanr1 :: (a -> a -> a) -> Seq a -> Seq a
scanl1 f (x :<| xs) = scanl f x xs
scanl1 _ _ = errorWithoutStackTrace "scanl1 takes a nonempty sequence as an argument"
scanr1 f (xs :|> x) = scanr f x xs
scanr1 _ _ = errorWithoutStackTrace "scanr1 takes a nonempty sequence as an argument"

sort, unstableSort :: Ord a => Seq a -> Seq a
sort xs = viaList List.sort xs
unstableSort xs = sort xs

sortBy, unstableSortBy :: (a -> a -> Ordering) -> Seq a -> Seq a
sortBy order xs = viaList (List.sortBy order) xs
unstableSortBy order xs = sortBy order xs

sortOn, unstableSortOn :: Ord b => (a -> b) -> Seq a -> Seq a
sortOn key xs = viaList (List.sortOn key) xs
unstableSortOn key xs = sortOn key xs

zip :: Seq a -> Seq b -> Seq (a, b)
zip as bs = zipWith (,) as bs

zip3 :: Seq a -> Seq b -> Seq c -> Seq (a, b, c)
zip3 as bs cs = zipWith3 (,,) as bs cs

zip4 :: Seq a -> Seq b -> Seq c -> Seq d -> Seq (a, b, c, d)
zip4 as bs cs ds = zipWith4 (,,,) as bs cs ds

zipWith :: (a -> b -> c) -> Seq a -> Seq b -> Seq c
zipWith f as bs = fromRanges (min (size as) (size bs)) (\i n -> List.zipWith f (range i n as) (range i n bs))

zipWith3 :: (a -> b -> c -> d) -> Seq a -> Seq b -> Seq c -> Seq d
zipWith3 f as bs cs = fromRanges (size as `min` size bs `min` size cs) (\i n ->
  List.zipWith3 f (range i n as) (range i n bs) (range i n cs))

zipWith4 :: (a -> b -> c -> d -> e) -> Seq a -> Seq b -> Seq c -> Seq d -> Seq e
zipWith4 f as bs cs ds = fromRanges (size as `min` size bs `min` size cs `min` size ds) (\i n ->
  List.zipWith4 f (range i n as) (range i n bs) (range i n cs) (range i n ds))

unzip :: Seq (a, b) -> (Seq a, Seq b)
unzip pairs = (fmap fst pairs, fmap snd pairs)

unzipWith :: (a -> (b, c)) -> Seq a -> (Seq b, Seq c)
unzipWith f xs = unzip (fmap f xs)

-- Instances

instance Eq a => Eq (Seq a) where
  xs == ys = size xs == size ys && toList xs == toList ys

instance Ord a => Ord (Seq a) where
  compare xs ys = compare (toList xs) (toList ys)

instance Show a => Show (Seq a) where
  showsPrec precedence xs = showsFromList precedence (toList xs)

instance Read a => Read (Seq a) where
  readPrec = readFromList fromList
  readListPrec = readListPrecDefault

instance a ~ Char => IsString (Seq a) where
  fromString text = fromList text

instance Semigroup (Seq a) where
  xs <> ys = xs >< ys
  stimes n xs = cycleTaking (fromIntegral n * size xs) xs

instance Monoid (Seq a) where
  mempty = Nil

instance Functor Seq where
  fmap f xs = mapElements (\_ x -> f x) xs
  x <$ xs = copies (size xs) x

instance Foldable Seq where
  foldr f z xs = foldBackwards ($) (\_ x rest -> f x rest) z xs
  foldr' f !z xs = foldBackwards ($!) (\_ x rest -> f x rest) z xs
  foldl f z xs = foldForwards ($) (\_ x acc -> f acc x) z xs
  foldl' f !z xs = foldForwards ($!) (\_ x acc -> f acc x) z xs
  foldr1 f (xs :|> x) = foldr f x xs
  foldr1 _ _ = failIn "foldr1" "empty sequence"
  foldl1 f (x :<| xs) = foldl f x xs
  foldl1 _ _ = failIn "foldl1" "empty sequence"
  toList xs = elements xs
  null xs = null xs
  length xs = size xs

instance Traversable Seq where
  traverse f xs = traverseTree (\_ x -> f x) xs

instance Applicative Seq where
  pure x = singleton x
  fs <*> xs = liftA2 id fs xs
  liftA2 _ Nil _ = Nil
  liftA2 f xs ys = fromRanges (size xs * size ys) (\from count -> case quotRem from (size ys) of
    (row, column) -> rows count column (range row (quot (column + count - 1) (size ys) + 1) xs))
    where
      rows !_ !_ [] = []
      rows count column (x : rest) = map (f x) (range column count ys) ++ rows (count - size ys + column) 0 rest
  xs *> ys = stimes (size xs) ys

instance Monad Seq where
  xs >>= f = foldl' (\ys x -> ys >< f x) Nil xs
  xs >> ys = xs *> ys

instance MonadFail Seq where
  fail _ = Nil

instance Alternative Seq where
  empty = Nil
  xs <|> ys = xs >< ys

instance MonadPlus Seq

instance MonadFix Seq where
  mfix f = tabulate (size (f unknown)) (\i -> fix (\x -> index (f x) i))
    where unknown = errorWithoutStackTrace "mfix for Data.Sequence.Seq applied to strict function."

instance MonadZip Seq where
  mzipWith f xs ys = zipWith f xs ys
  munzip pairs = unzip pairs

instance NFData a => NFData (Seq a) where
  rnf xs = foldl' (\_ x -> rnf x) () xs

instance Eq1 Seq where
  liftEq same xs ys = size xs == size ys && liftEq same (toList xs) (toList ys)

instance Ord1 Seq where
  liftCompare order xs ys = liftCompare order (toList xs) (toList ys)

instance Show1 Seq where
  liftShowsPrec _ list precedence xs = showsFromListWith list precedence (toList xs)

instance Read1 Seq where
  liftReadPrec _ list = readFromListWith list fromList
