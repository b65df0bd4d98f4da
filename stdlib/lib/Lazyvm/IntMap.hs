{-# LANGUAGE BangPatterns #-}
-- | The functions on maps with Int keys that store no new value, and so are the same in
-- Data.IntMap.Lazy and Data.IntMap.Strict. Everything defined here is public.
module Lazyvm.IntMap (module Lazyvm.IntMap, IntMap, Key) where

import Control.DeepSeq (NFData (..))
import qualified Data.Foldable as Foldable
import Data.Functor.Classes
import Data.Maybe (fromMaybe)
import Lazyvm.Containers
import Lazyvm.IntMap.Trie
import Lazyvm.Monoid (Semigroup (..), stimesIdempotentMonoid)
import Prelude hiding (filter, foldl, foldr, lookup, map, null)
import Text.Read (Read (..), readListPrecDefault)

infixl 9 !, !?, \\

empty :: IntMap a
empty = Nil

null :: IntMap a -> Bool
null Nil = True
null _ = False

size :: IntMap a -> Int
size t = foldl' (\n _ -> n + 1) 0 t

-- Lookup

lookup :: Key -> IntMap a -> Maybe a
lookup !k t = case leafFor k t of
  Leaf here x | here == k -> Just x
  _ -> Nothing
{-# INLINE lookup #-}

member, notMember :: Key -> IntMap a -> Bool
member k t = maybe False (const True) (lookup k t)
notMember k t = not (member k t)

findWithDefault :: a -> Key -> IntMap a -> a
findWithDefault absent k t = fromMaybe absent (lookup k t)
{-# INLINE findWithDefault #-}

(!) :: IntMap a -> Key -> a
t ! k = findWithDefault (failIn "IntMap.!" ("key " ++ show k ++ " is not an element of the map")) k t

(!?) :: IntMap a -> Key -> Maybe a
t !? k = lookup k t

lookupLT, lookupLE, lookupGT, lookupGE :: Key -> IntMap a -> Maybe (Key, a)
lookupLT k t = if k == minBound then Nothing else lookupLE (k - 1) t
lookupGT k t = if k == maxBound then Nothing else lookupGE (k + 1) t
lookupLE !k = go Nil
  where
    go !lesser (Branch pivot l r) = if k < pivot then go lesser l else go l r
    go _ (Leaf here x) | here <= k = Just (here, x)
    go lesser _ = lookupMax lesser
lookupGE !k = go Nil
  where
    go !greater (Branch pivot l r) = if k < pivot then go r l else go greater r
    go _ (Leaf here x) | here >= k = Just (here, x)
    go greater _ = lookupMin greater

-- Removal

delete :: Key -> IntMap a -> IntMap a
delete k t = revise (\_ -> Nil) k t

filter :: (a -> Bool) -> IntMap a -> IntMap a
filter keep t = filterWithKey (\_ x -> keep x) t

filterWithKey :: (Key -> a -> Bool) -> IntMap a -> IntMap a
filterWithKey keep t = mapLeaves (\k x -> if keep k x then Leaf k x else Nil) t

partition :: (a -> Bool) -> IntMap a -> (IntMap a, IntMap a)
partition test t = partitionWithKey (\_ x -> test x) t

partitionWithKey :: (Key -> a -> Bool) -> IntMap a -> (IntMap a, IntMap a)
partitionWithKey test t = let !yes = filterWithKey test t in toPair (Both yes (difference t yes))

split :: Key -> IntMap a -> (IntMap a, IntMap a)
split k t = toPair (Both (below k t) (above k t))

splitLookup :: Key -> IntMap a -> (IntMap a, Maybe a, IntMap a)
splitLookup k t = case split k t of (lesser, greater) -> let !found = lookup k t in (lesser, found, greater)

splitRoot :: IntMap a -> [IntMap a]
splitRoot (Branch _ l r) = [l, r]
splitRoot Nil = []
splitRoot t = [t]
{-# INLINE splitRoot #-}

-- Two maps

union :: IntMap a -> IntMap a -> IntMap a
union t u = combine (\k x _ -> Leaf k x) id id t u

unions :: Foldable f => f (IntMap a) -> IntMap a
unions ts = Foldable.foldl' union Nil ts

difference, (\\), intersection :: IntMap a -> IntMap b -> IntMap a
difference t u = combine (\_ _ _ -> Nil) id (const Nil) t u
t \\ u = difference t u
intersection t u = combine (\k x _ -> Leaf k x) (const Nil) (const Nil) t u

restrictKeys, withoutKeys :: IntMap a -> IntSet -> IntMap a
restrictKeys t s = selectKeys True t s
withoutKeys t s = selectKeys False t s

disjoint :: IntMap a -> IntMap b -> Bool
disjoint t u = allShared (\_ _ -> False) t u

compose :: IntMap a -> IntMap Int -> IntMap a
compose Nil !_ = Nil
compose outer inner = mapLeaves (\k x -> maybe Nil (Leaf k) (lookup x outer)) inner

isSubmapOf, isProperSubmapOf :: Eq a => IntMap a -> IntMap a -> Bool
isSubmapOf t u = isSubmapOfBy (==) t u
isProperSubmapOf t u = isProperSubmapOfBy (==) t u

isSubmapOfBy, isProperSubmapOfBy :: (a -> b -> Bool) -> IntMap a -> IntMap b -> Bool
isSubmapOfBy agree first second = within first second
  where
    within (Leaf k x) u = maybe False (agree x) (lookup k u)
    within t@(Branch _ _ _) u = branchWithin t u
    within Nil _ = True
    {-# INLINE within #-}
    branchWithin t@(Branch p l r) (Branch q l' r')
      | p == q = within l l' && within r r'
      | otherwise = level p < level q && not (outside p q) && branchWithin t (if p < q then l' else r')
    branchWithin _ _ = False
isProperSubmapOfBy agree t u = isSubmapOfBy agree t u && not (isSubmapOfBy (\_ _ -> True) u t)

-- The two ends

lookupMin, lookupMax :: IntMap a -> Maybe (Key, a)
lookupMin (Branch _ l _) = lookupMin l
lookupMin (Leaf k x) = Just (k, x)
lookupMin Nil = Nothing
lookupMax (Branch _ _ r) = lookupMax r
lookupMax (Leaf k x) = Just (k, x)
lookupMax Nil = Nothing

findMin, findMax :: IntMap a -> (Key, a)
findMin t = fromMaybe (failIn "findMin" "empty map has no minimal element") (lookupMin t)
findMax t = fromMaybe (failIn "findMax" "empty map has no maximal element") (lookupMax t)

deleteMin, deleteMax :: IntMap a -> IntMap a
deleteMin t = reviseMin (\_ _ -> Nil) t
deleteMax t = reviseMax (\_ _ -> Nil) t

minViewWithKey, maxViewWithKey :: IntMap a -> Maybe ((Key, a), IntMap a)
minViewWithKey t = lookupMin t >>= \entry -> let !rest = deleteMin t in Just (entry, rest)
maxViewWithKey t = lookupMax t >>= \entry -> let !rest = deleteMax t in Just (entry, rest)
{-# INLINE minViewWithKey #-}
{-# INLINE maxViewWithKey #-}

minView, maxView :: IntMap a -> Maybe (a, IntMap a)
minView t = withoutKey (minViewWithKey t)
maxView t = withoutKey (maxViewWithKey t)

deleteFindMin, deleteFindMax :: IntMap a -> ((Key, a), IntMap a)
deleteFindMin t = fromMaybe (failIn "deleteFindMin" "empty map has no minimal element") (minViewWithKey t)
deleteFindMax t = fromMaybe (failIn "deleteFindMax" "empty map has no maximal element") (maxViewWithKey t)

-- Folds. Each is inlined, so that its loop calls a known function.

foldrWithKey, foldrWithKey' :: (Key -> a -> b -> b) -> b -> IntMap a -> b
foldrWithKey f start t = go start t
  where
    go z (Branch _ l r) = go (go z r) l
    go z (Leaf k x) = f k x z
    go z Nil = z
foldrWithKey' f start t = go start t
  where
    go !z (Branch _ l r) = go (go z r) l
    go z (Leaf k x) = f k x z
    go z Nil = z
{-# INLINE foldrWithKey #-}
{-# INLINE foldrWithKey' #-}

foldlWithKey, foldlWithKey' :: (b -> Key -> a -> b) -> b -> IntMap a -> b
foldlWithKey f start t = go start t
  where
    go z (Branch _ l r) = go (go z l) r
    go z (Leaf k x) = f z k x
    go z Nil = z
foldlWithKey' f start t = go start t
  where
    go !z (Branch _ l r) = go (go z l) r
    go z (Leaf k x) = f z k x
    go z Nil = z
{-# INLINE foldlWithKey #-}
{-# INLINE foldlWithKey' #-}

foldr, foldr' :: (a -> b -> b) -> b -> IntMap a -> b
foldr f z t = foldrWithKey (\_ x rest -> f x rest) z t
foldr' f z t = foldrWithKey' (\_ x rest -> f x rest) z t
{-# INLINE foldr #-}
{-# INLINE foldr' #-}

foldl, foldl' :: (b -> a -> b) -> b -> IntMap a -> b
foldl f z t = foldlWithKey (\acc _ x -> f acc x) z t
foldl' f z t = foldlWithKey' (\acc _ x -> f acc x) z t
{-# INLINE foldl #-}
{-# INLINE foldl' #-}

foldMapWithKey :: Monoid m => (Key -> a -> m) -> IntMap a -> m
foldMapWithKey f (Branch _ l r) = foldMapWithKey f l <> foldMapWithKey f r
foldMapWithKey f (Leaf k x) = f k x
foldMapWithKey _ Nil = mempty

-- Conversions

toList, toAscList, toDescList, assocs :: IntMap a -> [(Key, a)]
toList t = foldrWithKey (\k x rest -> (k, x) : rest) [] t
toAscList t = toList t
toDescList t = foldlWithKey (\rest k x -> (k, x) : rest) [] t
assocs t = toList t

keys :: IntMap a -> [Key]
keys t = foldrWithKey (\k _ rest -> k : rest) [] t

elems :: IntMap a -> [a]
elems t = foldr (:) [] t

keysSet :: IntMap a -> IntSet
keysSet trie = IntSet (go trie)
  where
    go Nil = Nil
    go (Branch pivot l r) | level pivot >= 5 = Branch (blockOf pivot) (go l) (go r)
    go t@(Branch pivot _ _) = Leaf (blockOf pivot) $! foldlWithKey' (\bitmap k _ -> bitmap + bitOf k) 0 t
    go (Leaf k _) = Leaf (blockOf k) $! bitOf k

mapKeys, mapKeysMonotonic :: (Key -> Key) -> IntMap a -> IntMap a
mapKeys f t = foldlWithKey' (\u k x -> insertEntry (f k) x u) Nil t
mapKeysMonotonic f t = fromAscending [(f k, x) | (k, x) <- toList t]

-- Instances

-- | The keys decide the shape, so equal maps are equal as trees.
instance Eq a => Eq (IntMap a) where
  Branch p l r == Branch q l' r' = p == q && l == l' && r == r'
  Leaf j x == Leaf k y = j == k && x == y
  t == u = null t && null u

instance Ord a => Ord (IntMap a) where
  compare t u = compare (toList t) (toList u)

instance Show a => Show (IntMap a) where
  showsPrec precedence t = showsFromList precedence (toList t)

instance Read a => Read (IntMap a) where
  readPrec = readFromList fromEntries
  readListPrec = readListPrecDefault

instance Semigroup (IntMap a) where
  t <> u = union t u
  stimes = stimesIdempotentMonoid

instance Monoid (IntMap a) where
  mempty = Nil
  mconcat ts = unions ts

instance Functor IntMap where
  fmap f t = mapLeaves (\k x -> Leaf k (f x)) t
  x <$ t = mapLeaves (\k _ -> Leaf k x) t

instance Foldable.Foldable IntMap where
  foldMap f t = foldMapWithKey (\_ x -> f x) t
  foldr f z t = foldr f z t
  foldr' f z t = foldr' f z t
  foldl f z t = foldl f z t
  foldl' f z t = foldl' f z t
  toList t = elems t
  null t = null t
  length t = size t
  elem x t = anyValue (x ==) t
  maximum t = extremeValue "maximum" max t
  minimum t = extremeValue "minimum" min t

instance Traversable IntMap where
  traverse f t = traverseLeaves (\k x -> Leaf k <$> f x) t

instance NFData a => NFData (IntMap a) where
  rnf t = foldl' (\_ x -> rnf x) () t

instance Eq1 IntMap where
  liftEq value t u = liftEq (liftEq value) (toList t) (toList u)

instance Ord1 IntMap where
  liftCompare value t u = liftCompare (liftCompare value) (toList t) (toList u)

instance Show1 IntMap where
  liftShowsPrec value valueList precedence t = showsFromListWith (liftShowList value valueList) precedence (toList t)

instance Read1 IntMap where
  liftReadPrec value valueList = readFromListWith (liftReadListPrec value valueList) fromEntries
