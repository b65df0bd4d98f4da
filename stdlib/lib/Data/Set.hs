{-# LANGUAGE BangPatterns #-}
-- | Ordered sets. A set is a map whose values are all @()@.
module Data.Set
  ( Set, empty, singleton, fromList, fromAscList, fromDescList, fromDistinctAscList
  , fromDistinctDescList, powerSet, insert, delete, alterF
  , member, notMember, lookupLT, lookupGT, lookupLE, lookupGE, null, size
  , isSubsetOf, isProperSubsetOf, disjoint
  , union, unions, difference, (\\), intersection, cartesianProduct, disjointUnion
  , filter, takeWhileAntitone, dropWhileAntitone, spanAntitone, partition
  , split, splitMember, splitRoot
  , lookupIndex, findIndex, elemAt, deleteAt, take, drop, splitAt
  , map, mapMonotonic, foldr, foldl, foldr', foldl', fold
  , lookupMin, lookupMax, findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax
  , minView, maxView, elems, toList, toAscList, toDescList, showTree, showTreeWith, valid
  ) where

import Control.DeepSeq (NFData (..))
import Data.Coerce (coerce)
import qualified Data.Foldable as Foldable
import Data.Functor.Classes
import Data.Maybe (fromMaybe, isJust)
import Lazyvm.Containers
import Lazyvm.Drawing
import qualified Lazyvm.Map as Map
import Lazyvm.Map.Tree hiding (size, valid)
import Lazyvm.Monoid (Semigroup (..), stimesIdempotentMonoid)
import Prelude hiding (drop, filter, foldl, foldr, map, null, splitAt, take)
import Text.Read (Read (..), readListPrecDefault)

infixl 9 \\

-- Construction

empty :: Set a
empty = Set Tip

singleton :: a -> Set a
singleton x = Set (leaf x ())

fromList :: Ord a => [a] -> Set a
fromList xs = Set (buildTree (\x use -> use x ()) xs)

fromAscList, fromDescList :: Eq a => [a] -> Set a
fromAscList xs = fromDistinctAscList (collapseRuns (==) const xs)
fromDescList xs = fromDistinctDescList (collapseRuns (==) const xs)

fromDistinctAscList, fromDistinctDescList :: [a] -> Set a
fromDistinctAscList xs = Set (finish (Foldable.foldl' (\pending x -> pushEntry x () pending) Bottom xs))
fromDistinctDescList xs = fromDistinctAscList (reverse xs)

-- | In order, the subsets that start with the least element come before all that lack it.
powerSet :: Set a -> Set (Set a)
powerSet s = Set (link empty () Tip (foldr' extend Tip s))
  where
    extend x nonEmpty = append (link (singleton x) () Tip (Map.mapKeysMonotonic (prepend x) nonEmpty)) nonEmpty
    prepend x (Set t) = Set (link x () Tip t)

insert, delete :: Ord a => a -> Set a -> Set a
insert x (Set t) = Set (insertEntry x () t)
delete x (Set t) = Set (Map.delete x t)

alterF :: (Ord a, Functor f) => (Bool -> f Bool) -> a -> Set a -> f (Set a)
alterF f x s = fmap change (f present)
  where
    present = member x s
    change wanted
      | wanted == present = s
      | wanted = insert x s
      | otherwise = delete x s

-- Queries

member, notMember :: Ord a => a -> Set a -> Bool
member x (Set t) = Map.member x t
notMember x (Set t) = Map.notMember x t

lookupLT, lookupLE, lookupGT, lookupGE :: Ord a => a -> Set a -> Maybe a
lookupLT x (Set t) = keyOf (Map.lookupLT x t)
lookupLE x (Set t) = keyOf (Map.lookupLE x t)
lookupGT x (Set t) = keyOf (Map.lookupGT x t)
lookupGE x (Set t) = keyOf (Map.lookupGE x t)

keyOf :: Maybe (a, ()) -> Maybe a
keyOf entry = entry >>= \(x, _) -> Just x

null :: Set a -> Bool
null (Set t) = Map.null t

size :: Set a -> Int
size (Set t) = Map.size t

valid :: Ord a => Set a -> Bool
valid (Set t) = Map.valid t

-- Two sets

isSubsetOf, isProperSubsetOf, disjoint :: Ord a => Set a -> Set a -> Bool
isSubsetOf (Set t) (Set u) = Map.isSubmapOfBy (\_ _ -> True) t u
isProperSubsetOf s s' = size s < size s' && isSubsetOf s s'
disjoint (Set t) (Set u) = Map.disjoint t u

union, difference, (\\), intersection :: Ord a => Set a -> Set a -> Set a
union (Set t) (Set u) = Set (Map.union t u)
difference (Set t) (Set u) = Set (Map.difference t u)
s \\ s' = difference s s'
intersection (Set t) (Set u) = Set (Map.intersection t u)

unions :: (Foldable f, Ord a) => f (Set a) -> Set a
unions sets = Foldable.foldl' union empty sets

cartesianProduct :: Set a -> Set b -> Set (a, b)
cartesianProduct s s' = fromDistinctAscList [(x, y) | not (null s'), x <- toList s, y <- toList s']

disjointUnion :: Set a -> Set b -> Set (Either a b)
disjointUnion (Set t) (Set u) = Set (append (Map.mapKeysMonotonic Left t) (Map.mapKeysMonotonic Right u))

-- Parts

filter, takeWhileAntitone, dropWhileAntitone :: (a -> Bool) -> Set a -> Set a
filter keep (Set t) = Set (Map.filterWithKey (\x _ -> keep x) t)
takeWhileAntitone test (Set t) = Set (Map.takeWhileAntitone test t)
dropWhileAntitone test (Set t) = Set (Map.dropWhileAntitone test t)

partition, spanAntitone :: (a -> Bool) -> Set a -> (Set a, Set a)
partition test (Set t) = twoSets (Map.partitionWithKey (\x _ -> test x) t)
spanAntitone test (Set t) = twoSets (Map.spanAntitone test t)

twoSets :: (Map a (), Map a ()) -> (Set a, Set a)
twoSets (t, u) = (Set t, Set u)

split :: Ord a => a -> Set a -> (Set a, Set a)
split x (Set t) = twoSets (Map.split x t)

splitMember :: Ord a => a -> Set a -> (Set a, Bool, Set a)
splitMember x (Set t) = case cut x t of Cut below found above -> (Set below, isJust found, Set above)

splitRoot :: Set a -> [Set a]
splitRoot (Set t) = coerce (Map.splitRoot t)
{-# INLINE splitRoot #-}

-- By position

lookupIndex :: Ord a => a -> Set a -> Maybe Int
lookupIndex x (Set t) = Map.lookupIndex x t

findIndex :: Ord a => a -> Set a -> Int
findIndex x s = fromMaybe (failIn "Set.findIndex" "element is not in the set") (lookupIndex x s)

elemAt :: Int -> Set a -> a
elemAt i (Set t) = fst (entryAt "Set.elemAt" i t)

deleteAt, take, drop :: Int -> Set a -> Set a
deleteAt i (Set t) = Set (changeAt "Set.deleteAt" (\_ _ -> Nothing) i t)
take i (Set t) = Set (Map.take i t)
drop i (Set t) = Set (Map.drop i t)

splitAt :: Int -> Set a -> (Set a, Set a)
splitAt i (Set t) = twoSets (Map.splitAt i t)

-- The two ends

lookupMin, lookupMax :: Set a -> Maybe a
lookupMin (Set t) = keyOf (Map.lookupMin t)
lookupMax (Set t) = keyOf (Map.lookupMax t)

findMin, findMax :: Set a -> a
findMin s = fromMaybe (failIn "Set.findMin" "empty set has no minimal element") (lookupMin s)
findMax s = fromMaybe (failIn "Set.findMax" "empty set has no maximal element") (lookupMax s)

deleteMin, deleteMax :: Set a -> Set a
deleteMin (Set t) = Set (Map.deleteMin t)
deleteMax (Set t) = Set (Map.deleteMax t)

minView, maxView :: Set a -> Maybe (a, Set a)
minView (Set t) = Map.minViewWithKey t >>= \((x, _), rest) -> Just (x, Set rest)
maxView (Set t) = Map.maxViewWithKey t >>= \((x, _), rest) -> Just (x, Set rest)
{-# INLINE minView #-}
{-# INLINE maxView #-}

deleteFindMin, deleteFindMax :: Set a -> (a, Set a)
deleteFindMin s = fromMaybe (failIn "Set.deleteFindMin" problem, empty) (minView s)
  where problem = "can not return the minimal element of an empty set"
deleteFindMax s = fromMaybe (failIn "Set.deleteFindMax" problem, empty) (maxView s)
  where problem = "can not return the maximal element of an empty set"

-- Every element

map :: Ord b => (a -> b) -> Set a -> Set b
map f s = fromList (fmap f (toList s))

mapMonotonic :: (a -> b) -> Set a -> Set b
mapMonotonic f (Set t) = Set (Map.mapKeysMonotonic f t)

foldr, foldr', fold :: (a -> b -> b) -> b -> Set a -> b
foldr f z (Set t) = Map.foldrWithKey (\x _ rest -> f x rest) z t
foldr' f z (Set t) = Map.foldrWithKey' (\x _ rest -> f x rest) z t
fold f z s = foldr f z s
{-# INLINE foldr #-}
{-# INLINE foldr' #-}

foldl, foldl' :: (b -> a -> b) -> b -> Set a -> b
foldl f z (Set t) = Map.foldlWithKey (\acc x _ -> f acc x) z t
foldl' f z (Set t) = Map.foldlWithKey' (\acc x _ -> f acc x) z t
{-# INLINE foldl #-}
{-# INLINE foldl' #-}

toList, toAscList, toDescList, elems :: Set a -> [a]
toList (Set t) = Map.keys t
toAscList s = toList s
toDescList s = foldl (flip (:)) [] s
elems s = toList s

-- Drawing

showTree :: Show a => Set a -> String
showTree s = showTreeWith True False s

showTreeWith :: Show a => Bool -> Bool -> Set a -> String
showTreeWith hanging wide (Set tree) = draw hanging wide (drawMap (\x _ -> show x) tree)

-- Instances

instance Eq a => Eq (Set a) where
  s == s' = size s == size s' && toList s == toList s'

instance Ord a => Ord (Set a) where
  compare s s' = compare (toList s) (toList s')

instance Show a => Show (Set a) where
  showsPrec precedence s = showsFromList precedence (toList s)

instance (Ord a, Read a) => Read (Set a) where
  readPrec = readFromList fromList
  readListPrec = readListPrecDefault

instance Ord a => Semigroup (Set a) where
  s <> s' = union s s'
  stimes = stimesIdempotentMonoid

instance Ord a => Monoid (Set a) where
  mempty = empty
  mconcat sets = unions sets

instance Foldable.Foldable Set where
  foldMap f (Set t) = Map.foldMapWithKey (\x _ -> f x) t
  foldr f z s = foldr f z s
  foldr' f z s = foldr' f z s
  foldl f z s = foldl f z s
  foldl' f z s = foldl' f z s
  toList s = toList s
  null s = null s
  length s = size s
  minimum s = findMin s
  maximum s = findMax s

instance NFData a => NFData (Set a) where
  rnf (Set t) = rnf t

instance Eq1 Set where
  liftEq same s s' = size s == size s' && liftEq same (toList s) (toList s')

instance Ord1 Set where
  liftCompare order s s' = liftCompare order (toList s) (toList s')

instance Show1 Set where
  liftShowsPrec _ list precedence s = showsFromListWith list precedence (toList s)
