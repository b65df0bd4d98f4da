-- The body of Data.Map.Lazy and of Data.Map.Strict: the functions that store new values.
-- See Note [Lazy and strict values].

import Control.Applicative (liftA2)
import qualified Data.Foldable as Foldable
import Data.Semigroup (Arg (..))
import Lazyvm.Containers
import Lazyvm.Map
import Lazyvm.Map.Tree
import Prelude hiding (drop, filter, foldl, foldr, lookup, map, null, splitAt, take)

singleton :: k -> a -> Map k a
singleton k STORED(x) = leaf k x

-- One key

insert :: Ord k => k -> a -> Map k a -> Map k a
insert k STORED(x) t = insertEntry k x t

insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith _ !k x Tip = singleton k x
insertWith f k x (Bin n here old l r) = case compare k here of
  LT -> balanceLeft here old (insertWith f k x l) r
  GT -> balanceRight here old l (insertWith f k x r)
  EQ -> let STORED(new) = f x old in Bin n k new l r

insertWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWithKey f k x t = insertWith (\new old -> f k new old) k x t

insertLookupWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> (Maybe a, Map k a)
insertLookupWithKey f k x t = toPair (Both (lookup k t) (insertWithKey f k x t))

adjust :: Ord k => (a -> a) -> k -> Map k a -> Map k a
adjust f k t = adjustWithKey (\_ x -> f x) k t

adjustWithKey :: Ord k => (k -> a -> a) -> k -> Map k a -> Map k a
adjustWithKey _ !_ Tip = Tip
adjustWithKey f k (Bin n here x l r) = case compare k here of
  LT -> Bin n here x (adjustWithKey f k l) r
  GT -> Bin n here x l (adjustWithKey f k r)
  EQ -> let STORED(new) = f here x in Bin n here new l r

update :: Ord k => (a -> Maybe a) -> k -> Map k a -> Map k a
update f k t = updateWithKey (\_ x -> f x) k t

updateWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> Map k a
updateWithKey _ !_ Tip = Tip
updateWithKey f k (Bin n here x l r) = case compare k here of
  LT -> balanceRight here x (updateWithKey f k l) r
  GT -> balanceLeft here x l (updateWithKey f k r)
  EQ -> case f here x of
    Just STORED(new) -> Bin n here new l r
    Nothing -> glue l r

-- | Gives the new value, or the old one if it was deleted.
updateLookupWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> (Maybe a, Map k a)
updateLookupWithKey f k t = toPair (Both (maybe (lookup k t) Just (lookup k updated)) updated)
  where !updated = updateWithKey f k t

alter :: Ord k => (Maybe a -> Maybe a) -> k -> Map k a -> Map k a
alter f !k Tip = maybe Tip (singleton k) (f Nothing)
alter f k (Bin n here x l r) = case compare k here of
  LT -> balance here x (alter f k l) r
  GT -> balance here x l (alter f k r)
  EQ -> case f (Just x) of
    Just STORED(new) -> Bin n here new l r
    Nothing -> glue l r

alterF :: (Ord k, Functor f) => (Maybe a -> f (Maybe a)) -> k -> Map k a -> f (Map k a)
alterF f !k t = fmap (\new -> alter (\_ -> new) k t) (f $! lookup k t)

updateAt :: (k -> a -> Maybe a) -> Int -> Map k a -> Map k a
updateAt f i t = changeAt "Map.updateAt" (\k x -> f k x >>= \STORED(new) -> Just new) i t

updateMin, updateMax :: (a -> Maybe a) -> Map k a -> Map k a
updateMin f t = updateMinWithKey (\_ x -> f x) t
updateMax f t = updateMaxWithKey (\_ x -> f x) t

updateMinWithKey, updateMaxWithKey :: (k -> a -> Maybe a) -> Map k a -> Map k a
updateMinWithKey f t = if null t then t else updateAt f 0 t
updateMaxWithKey f t = if null t then t else updateAt f (size t - 1) t

-- Two maps

unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith f t u = unionWithKey (\_ x y -> f x y) t u

unionWithKey :: Ord k => (k -> a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWithKey _ t Tip = t
unionWithKey _ Tip u = u
unionWithKey f t (Bin 1 k y _ _) | size t > 1 = case lookup k t of
  Nothing -> insert k y t
  Just _ -> adjustWithKey (\here x -> f here x y) k t
unionWithKey f (Bin 1 k x _ _) u = insertWithKey f k x u
unionWithKey f (Bin _ k x l r) u = case cut k u of
  Cut below found above ->
    let { !l' = unionWithKey f l below; !r' = unionWithKey f r above }
    in case found of
      Nothing -> link k x l' r'
      Just y -> let STORED(new) = f k x y in link k new l' r'

unionsWith :: (Foldable f, Ord k) => (a -> a -> a) -> f (Map k a) -> Map k a
unionsWith f ts = Foldable.foldl' (unionWith f) Tip ts

differenceWith :: Ord k => (a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWith f t u = differenceWithKey (\_ x y -> f x y) t u

differenceWithKey :: Ord k => (k -> a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWithKey f t u = mergeWithKey f id (const Tip) t u

intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith f t u = intersectionWithKey (\_ x y -> f x y) t u

intersectionWithKey :: Ord k => (k -> a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWithKey f t u = mergeWithKey (\k x y -> Just (f k x y)) (const Tip) (const Tip) t u

mergeWithKey
  :: Ord k
  => (k -> a -> b -> Maybe c) -> (Map k a -> Map k c) -> (Map k b -> Map k c)
  -> Map k a -> Map k b -> Map k c
mergeWithKey inBoth onlyFirst onlySecond first second = go first second
  where
    go Tip u = onlySecond u
    go t Tip = onlyFirst t
    go (Bin _ k x l r) u = case cut k u of
      Cut below found above ->
        let { !l' = go l below; !r' = go r above }
        in case found of
          Nothing -> linkMaybe k (rootEntry (onlyFirst (leaf k x)) >>= \(_, z) -> Just z) l' r'
          Just y -> linkMaybe k (inBoth k x y >>= \STORED(z) -> Just z) l' r'
{-# INLINE mergeWithKey #-}

-- Every entry

map :: (a -> b) -> Map k a -> Map k b
map _ Tip = Tip
map f (Bin n k x l r) = let STORED(y) = f x in Bin n k y (map f l) (map f r)

mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey _ Tip = Tip
mapWithKey f (Bin n k x l r) = let STORED(y) = f k x in Bin n k y (mapWithKey f l) (mapWithKey f r)

traverseWithKey :: Applicative f => (k -> a -> f b) -> Map k a -> f (Map k b)
traverseWithKey _ Tip = pure Tip
traverseWithKey f (Bin 1 k x _ _) = singleton k <$> f k x
traverseWithKey f (Bin n k x l r) =
  liftA2 (\l' STORED(y) -> Bin n k y l') (traverseWithKey f l) (f k x) <*> traverseWithKey f r

traverseMaybeWithKey :: Applicative f => (k -> a -> f (Maybe b)) -> Map k a -> f (Map k b)
traverseMaybeWithKey _ Tip = pure Tip
traverseMaybeWithKey f (Bin 1 k x _ _) = maybe Tip (singleton k) <$> f k x
traverseMaybeWithKey f (Bin _ k x l r) =
  liftA2 rebuild (traverseMaybeWithKey f l) (f k x) <*> traverseMaybeWithKey f r
  where
    rebuild l' (Just STORED(y)) r' = link k y l' r'
    rebuild l' Nothing r' = append l' r'

mapMaybe :: (a -> Maybe b) -> Map k a -> Map k b
mapMaybe f t = mapMaybeWithKey (\_ x -> f x) t

mapMaybeWithKey :: (k -> a -> Maybe b) -> Map k a -> Map k b
mapMaybeWithKey _ Tip = Tip
mapMaybeWithKey f (Bin _ k x l r) = case f k x of
  Just STORED(y) -> link k y (mapMaybeWithKey f l) (mapMaybeWithKey f r)
  Nothing -> append (mapMaybeWithKey f l) (mapMaybeWithKey f r)

mapEither :: (a -> Either b c) -> Map k a -> (Map k b, Map k c)
mapEither f t = mapEitherWithKey (\_ x -> f x) t

mapEitherWithKey :: (k -> a -> Either b c) -> Map k a -> (Map k b, Map k c)
mapEitherWithKey f t = toPair (Both (mapMaybe leftOf sides) (mapMaybe rightOf sides))
  where sides = mapWithKey f t

mapAccum :: (s -> a -> (s, b)) -> s -> Map k a -> (s, Map k b)
mapAccum f s t = mapAccumWithKey (\s' _ x -> f s' x) s t

mapAccumWithKey, mapAccumRWithKey :: (s -> k -> a -> (s, b)) -> s -> Map k a -> (s, Map k b)
mapAccumWithKey _ s Tip = (s, Tip)
mapAccumWithKey f s0 (Bin n k x l r) = let STORED(new) = y in (s3, Bin n k new l' r')
  where
    (s1, l') = mapAccumWithKey f s0 l
    (s2, y) = f s1 k x
    (s3, r') = mapAccumWithKey f s2 r
mapAccumRWithKey _ s Tip = (s, Tip)
mapAccumRWithKey f s0 (Bin n k x l r) = let STORED(new) = y in (s3, Bin n k new l' r')
  where
    (s1, r') = mapAccumRWithKey f s0 r
    (s2, y) = f s1 k x
    (s3, l') = mapAccumRWithKey f s2 l

mapKeysWith :: Ord k' => (a -> a -> a) -> (k -> k') -> Map k a -> Map k' a
mapKeysWith combine f t = foldlWithKey' (\u k x -> insertWith combine (f k) x u) Tip t

-- Conversions

fromSet :: (k -> a) -> Set k -> Map k a
fromSet f (Set t) = mapWithKey (\k _ -> f k) t

fromArgSet :: Set (Arg k a) -> Map k a
fromArgSet (Set Tip) = Tip
fromArgSet (Set (Bin n (Arg k STORED(x)) _ l r)) = Bin n k x (fromArgSet (Set l)) (fromArgSet (Set r))

fromList :: Ord k => [(k, a)] -> Map k a
fromList entries = buildTree (\(k, STORED(x)) use -> use k x) entries

fromListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a
fromListWith f entries = Foldable.foldl' (\t (k, x) -> insertWith f k x t) Tip entries
{-# INLINE fromListWith #-}

fromListWithKey :: Ord k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromListWithKey f entries = Foldable.foldl' (\t (k, x) -> insertWithKey f k x t) Tip entries

fromAscList, fromDescList :: Eq k => [(k, a)] -> Map k a
fromAscList entries = fromAscListWith const entries
fromDescList entries = fromDescListWith const entries

fromAscListWith, fromDescListWith :: Eq k => (a -> a -> a) -> [(k, a)] -> Map k a
fromAscListWith f entries = fromAscListWithKey (const f) entries
fromDescListWith f entries = fromDescListWithKey (const f) entries

fromAscListWithKey, fromDescListWithKey :: Eq k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromAscListWithKey f entries = fromDistinctAscList (collapseRuns sameKey combine entries)
  where combine (_, old) (k, x) = let STORED(new) = f k x old in (k, new)
fromDescListWithKey f entries = fromDistinctDescList (collapseRuns sameKey combine entries)
  where combine (_, old) (k, x) = let STORED(new) = f k x old in (k, new)

fromDistinctAscList, fromDistinctDescList :: [(k, a)] -> Map k a
fromDistinctAscList entries =
  finish (Foldable.foldl' (\pending (k, STORED(x)) -> pushEntry k x pending) Bottom entries)
fromDistinctDescList entries = fromDistinctAscList (reverse entries)
