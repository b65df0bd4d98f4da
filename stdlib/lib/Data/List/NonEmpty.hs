-- | Lists with at least one element.
--
-- As in GHC, a function that returns such a list builds its first cell without looking at its argument.
module Data.List.NonEmpty
  ( NonEmpty (..), map, intersperse, scanl, scanr, scanl1, scanr1, transpose, sortBy, sortWith
  , length, head, tail, last, init, singleton, (<|), cons, uncons, unfoldr, sort, reverse, inits, tails
  , iterate, repeat, cycle, unfold, insert, some1
  , take, drop, splitAt, takeWhile, dropWhile, span, break, filter, partition
  , group, groupBy, groupWith, groupAllWith, group1, groupBy1, groupWith1, groupAllWith1
  , isPrefixOf, nub, nubBy, (!!), zip, zipWith, unzip, fromList, toList, nonEmpty, xor
  , {-# YIELDING #-}, append, appendList, prependList, inits1, tails1
  ) where

import qualified Data.Foldable as Foldable
import Data.Function (on)
import qualified Data.List as List
import Data.Ord (comparing)
import Lazyvm.Base (Alternative (..), NonEmpty (..), liftA2)
import Prelude hiding
  ( break, cycle, drop, dropWhile, filter, head, init, iterate, last, length, map, repeat, reverse, scanl, scanl1
  , scanr, scanr1, span, splitAt, tail, take, takeWhile, unzip, zip, zipWith, (!!) )

infixr 5 <|
infixl 9 !!

-- To and from lists

toList :: NonEmpty a -> [a]
toList ~(x :| xs) = x : xs

fromList :: [a] -> NonEmpty a
fromList (x : xs) = x :| xs
fromList [] = errorWithoutStackTrace "NonEmpty.fromList: empty list"

nonEmpty :: [a] -> Maybe (NonEmpty a)
nonEmpty [] = Nothing
nonEmpty (x : xs) = Just (x :| xs)

-- | Applies a function that never empties a list.
asList :: ([a] -> [b]) -> NonEmpty a -> NonEmpty b
asList f xs = fromList (f (toList xs))
{-# INLINE asList #-}

-- Parts

length :: NonEmpty a -> Int
length (_ :| xs) = 1 + List.length xs

head, last :: NonEmpty a -> a
head (x :| _) = x
last xs = List.last (toList xs)

tail, init :: NonEmpty a -> [a]
tail (_ :| xs) = xs
init xs = List.init (toList xs)

uncons :: NonEmpty a -> (a, Maybe (NonEmpty a))
uncons ~(x :| xs) = (x, nonEmpty xs)

(!!) :: NonEmpty a -> Int -> a
xs !! n
  | n < 0 = errorWithoutStackTrace "NonEmpty.!! negative argument"
  | otherwise = toList xs List.!! n

xor :: NonEmpty Bool -> Bool
xor (x :| xs) = List.foldl' (/=) x xs

isPrefixOf :: Eq a => [a] -> NonEmpty a -> Bool
isPrefixOf prefix xs = List.isPrefixOf prefix (toList xs)

-- Building

singleton, repeat :: a -> NonEmpty a
singleton x = x :| []
repeat x = x :| List.repeat x

(<|), cons, intersperse :: a -> NonEmpty a -> NonEmpty a
x <| xs = x :| toList xs
cons x xs = x <| xs
intersperse separator ~(x :| xs) = x :| [z | y <- xs, z <- [separator, y]]

unfoldr, unfold :: (a -> (b, Maybe a)) -> a -> NonEmpty b
unfoldr step seed = case step seed of (x, next) -> x :| List.unfoldr (fmap step) next
unfold step seed = unfoldr step seed

iterate :: (a -> a) -> a -> NonEmpty a
iterate f x = x :| List.iterate f (f x)

cycle, reverse :: NonEmpty a -> NonEmpty a
cycle xs = asList List.cycle xs
reverse xs = asList List.reverse xs

inits, tails :: Foldable f => f a -> NonEmpty [a]
inits xs = fromList (List.inits (Foldable.toList xs))
tails xs = fromList (List.tails (Foldable.toList xs))

insert :: (Foldable f, Ord a) => a -> f a -> NonEmpty a
insert x xs = fromList (List.insert x (Foldable.toList xs))

some1 :: Alternative f => f a -> f (NonEmpty a)
some1 p = liftA2 (:|) p (many p)

-- Transforming

map :: (a -> b) -> NonEmpty a -> NonEmpty b
map f xs = fmap f xs

scanl :: Foldable f => (b -> a -> b) -> b -> f a -> NonEmpty b
scanl f z xs = fromList (List.scanl f z (Foldable.toList xs))

scanr :: Foldable f => (a -> b -> b) -> b -> f a -> NonEmpty b
scanr f z xs = fromList (List.scanr f z (Foldable.toList xs))

scanl1, scanr1 :: (a -> a -> a) -> NonEmpty a -> NonEmpty a
scanl1 f xs = asList (List.scanl1 f) xs
scanr1 f xs = asList (List.scanr1 f) xs

transpose :: NonEmpty (NonEmpty a) -> NonEmpty (NonEmpty a)
transpose rows = fmap fromList (asList List.transpose (fmap toList rows))

sort :: Ord a => NonEmpty a -> NonEmpty a
sort xs = asList List.sort xs

sortBy :: (a -> a -> Ordering) -> NonEmpty a -> NonEmpty a
sortBy order xs = asList (List.sortBy order) xs

sortWith :: Ord o => (a -> o) -> NonEmpty a -> NonEmpty a
sortWith key xs = sortBy (comparing key) xs

nub :: Eq a => NonEmpty a -> NonEmpty a
nub xs = nubBy (==) xs

nubBy :: (a -> a -> Bool) -> NonEmpty a -> NonEmpty a
nubBy same (x :| xs) = asList (List.nubBy same) (x :| xs)

zip :: NonEmpty a -> NonEmpty b -> NonEmpty (a, b)
zip xs ys = zipWith (,) xs ys

zipWith :: (a -> b -> c) -> NonEmpty a -> NonEmpty b -> NonEmpty c
zipWith f ~(x :| xs) ~(y :| ys) = f x y :| List.zipWith f xs ys

unzip :: Functor f => f (a, b) -> (f a, f b)
unzip pairs = (fmap fst pairs, fmap snd pairs)

-- Sublists

take, drop :: Int -> NonEmpty a -> [a]
take n xs = List.take n (toList xs)
drop n xs = List.drop n (toList xs)

splitAt :: Int -> NonEmpty a -> ([a], [a])
splitAt n xs = List.splitAt n (toList xs)

takeWhile, dropWhile, filter :: (a -> Bool) -> NonEmpty a -> [a]
takeWhile p xs = List.takeWhile p (toList xs)
dropWhile p xs = List.dropWhile p (toList xs)
filter p xs = List.filter p (toList xs)

span, break, partition :: (a -> Bool) -> NonEmpty a -> ([a], [a])
span p xs = List.span p (toList xs)
break p xs = List.break p (toList xs)
partition p xs = List.partition p (toList xs)

-- Groups

group :: (Foldable f, Eq a) => f a -> [NonEmpty a]
group xs = groupBy (==) xs

groupBy :: Foldable f => (a -> a -> Bool) -> f a -> [NonEmpty a]
groupBy same xs = List.map fromList (List.groupBy same (Foldable.toList xs))

groupWith :: (Foldable f, Eq b) => (a -> b) -> f a -> [NonEmpty a]
groupWith key xs = groupBy ((==) `on` key) xs

groupAllWith :: Ord b => (a -> b) -> [a] -> [NonEmpty a]
groupAllWith key xs = groupWith key (List.sortBy (comparing key) xs)

group1 :: Eq a => NonEmpty a -> NonEmpty (NonEmpty a)
group1 xs = groupBy1 (==) xs

groupBy1 :: (a -> a -> Bool) -> NonEmpty a -> NonEmpty (NonEmpty a)
groupBy1 same (x :| xs) = fromList (groupBy same (x : xs))

groupWith1 :: Eq b => (a -> b) -> NonEmpty a -> NonEmpty (NonEmpty a)
groupWith1 key xs = groupBy1 ((==) `on` key) xs

groupAllWith1 :: Ord b => (a -> b) -> NonEmpty a -> NonEmpty (NonEmpty a)
groupAllWith1 key xs = groupWith1 key (sortWith key xs)

append :: NonEmpty a -> NonEmpty a -> NonEmpty a
append = (<>)

appendList :: NonEmpty a -> [a] -> NonEmpty a
appendList (x :| xs) ys = x :| xs ++ ys

prependList :: [a] -> NonEmpty a -> NonEmpty a
prependList [] ys = ys
prependList (x : xs) ys = x :| xs ++ toList ys

-- | Only those that are not empty.
inits1, tails1 :: NonEmpty a -> NonEmpty (NonEmpty a)
inits1 ~(x :| xs) = map (x :|) (inits xs)
tails1 whole@(~(_ :| xs)) = whole :| [y :| ys | y : ys <- List.tails xs]
