{-# LANGUAGE BangPatterns #-}
-- | The functions on ordered maps that store no new value, and so are the same in Data.Map.Lazy and
-- Data.Map.Strict. Everything defined here is public.
module Lazyvm.Map (module Lazyvm.Map, Map, size, valid, {-# YIELDING #-}, argSet) where

import Control.DeepSeq (NFData (..))
import Data.Bifoldable (Bifoldable (..))
import qualified Data.Foldable as Foldable
import Data.Functor.Classes
import Data.Maybe (fromMaybe, isJust)
import Data.Semigroup (Arg (..))
import Lazyvm.Base (sameObject)
import Lazyvm.Containers
import Lazyvm.Map.Tree
import Lazyvm.Monoid (Semigroup (..), stimesIdempotentMonoid)
import Prelude hiding (drop, filter, foldl, foldr, lookup, map, null, splitAt, take)
import Text.Read (Read (..), readListPrecDefault)

infixl 9 !, !?, \\

empty :: Map k a
empty = Tip

null :: Map k a -> Bool
null Tip = True
null _ = False

-- Lookup

lookup :: Ord k => k -> Map k a -> Maybe a
lookup !_ Tip = Nothing
lookup k (Bin _ here x l r) = case compare k here of
  LT -> lookup k l
  GT -> lookup k r
  EQ -> Just x

member, notMember :: Ord k => k -> Map k a -> Bool
member !_ Tip = False
member k (Bin _ here _ l r) = case compare k here of
  LT -> member k l
  GT -> member k r
  EQ -> True
notMember k t = not (member k t)

findWithDefault :: Ord k => a -> k -> Map k a -> a
findWithDefault absent !_ Tip = absent
findWithDefault absent k (Bin _ here x l r) = case compare k here of
  LT -> findWithDefault absent k l
  GT -> findWithDefault absent k r
  EQ -> x

(!) :: Ord k => Map k a -> k -> a
Tip ! (!_) = failIn "Map.!" "given key is not an element in the map"
Bin _ here x l r ! k = case compare k here of
  LT -> l ! k
  GT -> r ! k
  EQ -> x

(!?) :: Ord k => Map k a -> k -> Maybe a
t !? k = lookup k t

lookupLT, lookupLE, lookupGT, lookupGE :: Ord k => k -> Map k a -> Maybe (k, a)
lookupLT !k t = lastWhere (< k) t
lookupLE !k t = lastWhere (<= k) t
lookupGT !k t = firstWhere (> k) t
lookupGE !k t = firstWhere (>= k) t

-- Removal

delete :: Ord k => k -> Map k a -> Map k a
delete !_ Tip = Tip
delete k t@(Bin _ here x l r) = case compare k here of
  LT -> let !l' = delete k l in if sameObject l' l then t else balanceRight here x l' r
  GT -> let !r' = delete k r in if sameObject r' r then t else balanceLeft here x l r'
  EQ -> glue l r

filter :: (a -> Bool) -> Map k a -> Map k a
filter keep t = filterWithKey (\_ x -> keep x) t

filterWithKey :: (k -> a -> Bool) -> Map k a -> Map k a
filterWithKey _ Tip = Tip
filterWithKey keep t@(Bin n k x l r)
  | not (keep k x) = append l' r'
  | size l' + size r' + 1 == n = t
  | otherwise = link k x l' r'
  where
    !l' = filterWithKey keep l
    !r' = filterWithKey keep r

partition :: (a -> Bool) -> Map k a -> (Map k a, Map k a)
partition test t = partitionWithKey (\_ x -> test x) t

partitionWithKey :: (k -> a -> Bool) -> Map k a -> (Map k a, Map k a)
partitionWithKey test t = toPair (go t)
  where
    go Tip = Both Tip Tip
    go (Bin _ k x l r) = case (go l, go r) of
      (Both yesL noL, Both yesR noR)
        | test k x -> Both (link k x yesL yesR) (append noL noR)
        | otherwise -> Both (append yesL yesR) (link k x noL noR)

takeWhileAntitone, dropWhileAntitone :: (k -> Bool) -> Map k a -> Map k a
takeWhileAntitone _ Tip = Tip
takeWhileAntitone test (Bin _ k x l r)
  | test k = link k x l (takeWhileAntitone test r)
  | otherwise = takeWhileAntitone test l
dropWhileAntitone _ Tip = Tip
dropWhileAntitone test (Bin _ k x l r)
  | test k = dropWhileAntitone test r
  | otherwise = link k x (dropWhileAntitone test l) r

spanAntitone :: (k -> Bool) -> Map k a -> (Map k a, Map k a)
spanAntitone test t = let !front = takeWhileAntitone test t in toPair (Both front (drop (size front) t))

split :: Ord k => k -> Map k a -> (Map k a, Map k a)
split k t = case cut k t of Cut below _ above -> (below, above)

splitLookup :: Ord k => k -> Map k a -> (Map k a, Maybe a, Map k a)
splitLookup k t = case cut k t of Cut below found above -> (below, found, above)

splitRoot :: Map k a -> [Map k a]
splitRoot Tip = []
splitRoot (Bin _ k x l r) = [l, leaf k x, r]
{-# INLINE splitRoot #-}

-- Two maps. Each function cuts one map at the root of the other, which takes O(m log (n/m + 1)).

union :: Ord k => Map k a -> Map k a -> Map k a
union t Tip = t
union Tip u = u
union (Bin 1 k x _ _) u = insertEntry k x u
union t (Bin 1 k x _ _) = insertIfAbsent k x t
union t@(Bin n k x l r) u = case cut k u of
  Cut below _ above ->
    let { !l' = union l below; !r' = union r above }
    in if size l' + size r' + 1 == n then t else link k x l' r'

unions :: (Foldable f, Ord k) => f (Map k a) -> Map k a
unions ts = Foldable.foldl' union Tip ts

difference, (\\) :: Ord k => Map k a -> Map k b -> Map k a
difference Tip _ = Tip
difference t Tip = t
difference t (Bin 1 k _ _ _) = delete k t
difference t (Bin _ k _ l r) = case cut k t of
  Cut below _ above ->
    let { !l' = difference below l; !r' = difference above r }
    in if size l' + size r' == size t then t else append l' r'
t \\ u = difference t u

intersection :: Ord k => Map k a -> Map k b -> Map k a
intersection Tip _ = Tip
intersection _ Tip = Tip
intersection t@(Bin n k x l r) u = case cut k u of
  Cut below found above
    | Nothing <- found -> append l' r'
    | size l' + size r' + 1 == n -> t
    | otherwise -> link k x l' r'
    where
      !l' = intersection l below
      !r' = intersection r above

restrictKeys, withoutKeys :: Ord k => Map k a -> Set k -> Map k a
restrictKeys t (Set u) = intersection t u
withoutKeys t (Set u) = difference t u

disjoint :: Ord k => Map k a -> Map k b -> Bool
disjoint Tip _ = True
disjoint _ Tip = True
disjoint (Bin 1 k _ _ _) u = notMember k u
disjoint (Bin _ k _ l r) u = case cut k u of
  Cut below found above -> not (isJust found) && disjoint l below && disjoint r above

compose :: Ord b => Map b c -> Map a b -> Map a c
compose Tip !_ = Tip
compose _ Tip = Tip
compose outer (Bin _ k x l r) = linkMaybe k (lookup x outer) (compose outer l) (compose outer r)

isSubmapOf, isProperSubmapOf :: (Ord k, Eq a) => Map k a -> Map k a -> Bool
isSubmapOf t u = isSubmapOfBy (==) t u
isProperSubmapOf t u = isProperSubmapOfBy (==) t u

isSubmapOfBy, isProperSubmapOfBy :: Ord k => (a -> b -> Bool) -> Map k a -> Map k b -> Bool
isSubmapOfBy _ Tip _ = True
isSubmapOfBy agree (Bin 1 k x _ _) u = maybe False (agree x) (lookup k u)
isSubmapOfBy agree (Bin n k x l r) u = n <= size u && case cut k u of
  Cut below (Just y) above -> agree x y && isSubmapOfBy agree l below && isSubmapOfBy agree r above
  _ -> False
isProperSubmapOfBy agree t u = size t < size u && isSubmapOfBy agree t u

-- The two ends

lookupMin, lookupMax :: Map k a -> Maybe (k, a)
lookupMin (Bin _ _ _ l@Bin {} _) = lookupMin l
lookupMin t = rootEntry t
lookupMax (Bin _ _ _ _ r@Bin {}) = lookupMax r
lookupMax t = rootEntry t

findMin, findMax :: Map k a -> (k, a)
findMin t = fromMaybe (failIn "Map.findMin" "empty map has no minimal element") (lookupMin t)
findMax t = fromMaybe (failIn "Map.findMax" "empty map has no maximal element") (lookupMax t)

deleteMin, deleteMax :: Map k a -> Map k a
deleteMin Tip = Tip
deleteMin (Bin _ _ _ Tip r) = r
deleteMin (Bin _ k x l r) = balanceRight k x (deleteMin l) r
deleteMax Tip = Tip
deleteMax (Bin _ _ _ l Tip) = l
deleteMax (Bin _ k x l r) = balanceLeft k x l (deleteMax r)

minViewWithKey, maxViewWithKey :: Map k a -> Maybe ((k, a), Map k a)
minViewWithKey Tip = Nothing
minViewWithKey (Bin _ k x l r) = case takeMin k x l r of Taken k' y rest -> Just ((k', y), rest)
maxViewWithKey Tip = Nothing
maxViewWithKey (Bin _ k x l r) = case takeMax k x l r of Taken k' y rest -> Just ((k', y), rest)
{-# INLINE minViewWithKey #-}
{-# INLINE maxViewWithKey #-}

minView, maxView :: Map k a -> Maybe (a, Map k a)
minView t = withoutKey (minViewWithKey t)
maxView t = withoutKey (maxViewWithKey t)

deleteFindMin, deleteFindMax :: Map k a -> ((k, a), Map k a)
deleteFindMin t = fromMaybe (failIn "Map.deleteFindMin" problem, Tip) (minViewWithKey t)
  where problem = "can not return the minimal element of an empty map"
deleteFindMax t = fromMaybe (failIn "Map.deleteFindMax" problem, Tip) (maxViewWithKey t)
  where problem = "can not return the maximal element of an empty map"

-- By position

lookupIndex :: Ord k => k -> Map k a -> Maybe Int
lookupIndex !k = go 0
  where
    go !_ Tip = Nothing
    go before (Bin _ here _ l r) = case compare k here of
      LT -> go before l
      GT -> go (before + size l + 1) r
      EQ -> Just $! before + size l

findIndex :: Ord k => k -> Map k a -> Int
findIndex k t = fromMaybe (failIn "Map.findIndex" "element is not in the map") (lookupIndex k t)

elemAt :: Int -> Map k a -> (k, a)
elemAt i t = entryAt "Map.elemAt" i t

deleteAt, take, drop :: Int -> Map k a -> Map k a
deleteAt i t = changeAt "Map.deleteAt" (\_ _ -> Nothing) i t
take i t@(Bin n k x l r)
  | i >= n = t
  | i <= size l = take i l
  | otherwise = link k x l (take (i - size l - 1) r)
take !_ Tip = Tip
drop i t@(Bin _ k x l r)
  | i <= 0 = t
  | i <= size l = link k x (drop i l) r
  | otherwise = drop (i - size l - 1) r
drop !_ Tip = Tip

splitAt :: Int -> Map k a -> (Map k a, Map k a)
splitAt i t = toPair (Both (take i t) (drop i t))

-- Folds. Each is inlined, so that its loop calls a known function.

foldrWithKey, foldrWithKey' :: (k -> a -> b -> b) -> b -> Map k a -> b
foldrWithKey f start t = go start t
  where
    go z Tip = z
    go z (Bin 1 k x _ _) = f k x z
    go z (Bin _ k x l r) = go (f k x (go z r)) l
foldrWithKey' f start t = go start t
  where
    go !z Tip = z
    go z (Bin _ k x l r) = let !z' = go z r in go (f k x z') l
{-# INLINE foldrWithKey #-}
{-# INLINE foldrWithKey' #-}

foldlWithKey, foldlWithKey' :: (b -> k -> a -> b) -> b -> Map k a -> b
foldlWithKey f start t = go start t
  where
    go z Tip = z
    go z (Bin 1 k x _ _) = f z k x
    go z (Bin _ k x l r) = go (f (go z l) k x) r
foldlWithKey' f start t = go start t
  where
    go !z Tip = z
    go z (Bin _ k x l r) = let !z' = go z l in go (f z' k x) r
{-# INLINE foldlWithKey #-}
{-# INLINE foldlWithKey' #-}

foldr, foldr' :: (a -> b -> b) -> b -> Map k a -> b
foldr f z t = foldrWithKey (\_ x rest -> f x rest) z t
foldr' f z t = foldrWithKey' (\_ x rest -> f x rest) z t
{-# INLINE foldr #-}
{-# INLINE foldr' #-}

foldl, foldl' :: (b -> a -> b) -> b -> Map k a -> b
foldl f z t = foldlWithKey (\acc _ x -> f acc x) z t
foldl' f z t = foldlWithKey' (\acc _ x -> f acc x) z t
{-# INLINE foldl #-}
{-# INLINE foldl' #-}

foldMapWithKey :: Monoid m => (k -> a -> m) -> Map k a -> m
foldMapWithKey _ Tip = mempty
foldMapWithKey f (Bin 1 k x _ _) = f k x
foldMapWithKey f (Bin _ k x l r) = foldMapWithKey f l <> (f k x <> foldMapWithKey f r)

-- Conversions

toList, toAscList, toDescList, assocs :: Map k a -> [(k, a)]
toList t = foldrWithKey (\k x rest -> (k, x) : rest) [] t
toAscList t = toList t
toDescList t = foldlWithKey (\rest k x -> (k, x) : rest) [] t
assocs t = toList t

keys :: Map k a -> [k]
keys t = foldrWithKey (\k _ rest -> k : rest) [] t

elems :: Map k a -> [a]
elems t = foldr (:) [] t

argSet :: Map k a -> Set (Arg k a)
argSet whole = Set (go whole)
  where
    go Tip = Tip
    go (Bin n k x l r) = Bin n (Arg k x) () (go l) (go r)

keysSet :: Map k a -> Set k
keysSet t = Set (() <$ t)

mapKeys :: Ord k' => (k -> k') -> Map k a -> Map k' a
mapKeys f t = fromEntries [(f k, x) | (k, x) <- toList t]

mapKeysMonotonic :: (k -> k') -> Map k a -> Map k' a
mapKeysMonotonic _ Tip = Tip
mapKeysMonotonic f (Bin n k x l r) = Bin n (f k) x (mapKeysMonotonic f l) (mapKeysMonotonic f r)

-- Instances

instance (Eq k, Eq a) => Eq (Map k a) where
  t == u = size t == size u && toList t == toList u

instance (Ord k, Ord a) => Ord (Map k a) where
  compare t u = compare (toList t) (toList u)

instance (Show k, Show a) => Show (Map k a) where
  showsPrec precedence t = showsFromList precedence (toList t)

instance (Ord k, Read k, Read a) => Read (Map k a) where
  readPrec = readFromList fromEntries
  readListPrec = readListPrecDefault

instance Ord k => Semigroup (Map k a) where
  t <> u = union t u
  stimes = stimesIdempotentMonoid

instance Ord k => Monoid (Map k a) where
  mempty = Tip
  mconcat ts = unions ts

instance Functor (Map k) where
  fmap f t = mapValues f t
  _ <$ Tip = Tip
  x <$ Bin n k _ l r = Bin n k x (x <$ l) (x <$ r)

instance Foldable.Foldable (Map k) where
  foldMap f t = foldMapWithKey (\_ x -> f x) t
  foldr f z t = foldr f z t
  foldr' f z t = foldr' f z t
  foldl f z t = foldl f z t
  foldl' f z t = foldl' f z t
  toList t = elems t
  null t = null t
  length t = size t
  maximum t = extremeOf "maximum" "Map" max (elems t)
  minimum t = extremeOf "minimum" "Map" min (elems t)

instance Traversable (Map k) where
  traverse f t = traverseEntries (\_ x -> f x) t

instance (NFData k, NFData a) => NFData (Map k a) where
  rnf t = foldlWithKey' (\_ k x -> rnf k `seq` rnf x) () t

instance Bifoldable Map where
  bifoldMap f g t = foldMapWithKey (\k x -> f k <> g x) t
  bifoldr f g z t = foldrWithKey (\k x rest -> f k (g x rest)) z t
  bifoldl f g z t = foldlWithKey (\acc k x -> g (f acc k) x) z t

instance Eq2 Map where
  liftEq2 key value t u = size t == size u && liftEq (liftEq2 key value) (toList t) (toList u)

instance Ord2 Map where
  liftCompare2 key value t u = liftCompare (liftCompare2 key value) (toList t) (toList u)

instance Show2 Map where
  liftShowsPrec2 key keyList value valueList precedence t =
    showsFromListWith (liftShowList2 key keyList value valueList) precedence (toList t)

instance Eq k => Eq1 (Map k) where
  liftEq = liftEq2 (==)

instance Ord k => Ord1 (Map k) where
  liftCompare = liftCompare2 compare

instance Show k => Show1 (Map k) where
  liftShowsPrec = liftShowsPrec2 showsPrec showList

instance (Ord k, Read k) => Read1 (Map k) where
  liftReadPrec value valueList = readFromListWith (liftReadListPrec value valueList) fromEntries
