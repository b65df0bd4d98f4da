-- The body of Data.IntMap.Lazy and of Data.IntMap.Strict: the functions that store new values.
-- See Note [Lazy and strict values].

import qualified Data.Foldable as Foldable
import Lazyvm.Containers
import Lazyvm.IntMap
import Lazyvm.IntMap.Trie
import Prelude hiding (filter, foldl, foldr, lookup, map, null)

singleton :: Key -> a -> IntMap a
singleton k STORED(x) = Leaf k x
{-# INLINE singleton #-}

-- One key

insert :: Key -> a -> IntMap a -> IntMap a
insert k STORED(x) t = insertEntry k x t

insertWith :: (a -> a -> a) -> Key -> a -> IntMap a -> IntMap a
insertWith f !k x t@(Branch pivot l r)
  | outside k pivot = fork k (singleton k x) pivot t
  | k < pivot = Branch pivot (insertWith f k x l) r
  | otherwise = Branch pivot l (insertWith f k x r)
insertWith f k x t@(Leaf here old)
  | k == here = singleton k (f x old)
  | otherwise = fork k (singleton k x) here t
insertWith _ k x Nil = singleton k x

insertWithKey :: (Key -> a -> a -> a) -> Key -> a -> IntMap a -> IntMap a
insertWithKey f k x t = insertWith (\new old -> f k new old) k x t

insertLookupWithKey :: (Key -> a -> a -> a) -> Key -> a -> IntMap a -> (Maybe a, IntMap a)
insertLookupWithKey f k x t = toPair (Both (lookup k t) (insertWithKey f k x t))

adjust :: (a -> a) -> Key -> IntMap a -> IntMap a
adjust f k t = revise (\x -> singleton k (f x)) k t

adjustWithKey :: (Key -> a -> a) -> Key -> IntMap a -> IntMap a
adjustWithKey f k t = adjust (\x -> f k x) k t

update :: (a -> Maybe a) -> Key -> IntMap a -> IntMap a
update f k t = revise (\x -> maybe Nil (singleton k) (f x)) k t

updateWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> IntMap a
updateWithKey f k t = update (\x -> f k x) k t

-- | Gives the old value, unlike its namesake in Data.Map.
updateLookupWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> (Maybe a, IntMap a)
updateLookupWithKey f k t = toPair (Both (lookup k t) (updateWithKey f k t))

alter :: (Maybe a -> Maybe a) -> Key -> IntMap a -> IntMap a
alter f k t = case lookup k t of
  Nothing -> maybe t (\x -> insert k x t) (f Nothing)
  found -> maybe (delete k t) (\x -> insert k x t) (f found)

alterF :: Functor f => (Maybe a -> f (Maybe a)) -> Key -> IntMap a -> f (IntMap a)
alterF f k t = fmap (maybe (delete k t) (\x -> insert k x t)) (f (lookup k t))

updateMin, updateMax :: (a -> Maybe a) -> IntMap a -> IntMap a
updateMin f t = updateMinWithKey (\_ x -> f x) t
updateMax f t = updateMaxWithKey (\_ x -> f x) t

updateMinWithKey, updateMaxWithKey :: (Key -> a -> Maybe a) -> IntMap a -> IntMap a
updateMinWithKey _ Nil = errorWithoutStackTrace "updateMinWithKey Nil"
updateMinWithKey f t = reviseMin (\k x -> maybe Nil (singleton k) (f k x)) t
updateMaxWithKey _ Nil = errorWithoutStackTrace "updateMaxWithKey Nil"
updateMaxWithKey f t = reviseMax (\k x -> maybe Nil (singleton k) (f k x)) t

-- Two maps

unionWith :: (a -> a -> a) -> IntMap a -> IntMap a -> IntMap a
unionWith f t u = unionWithKey (\_ x y -> f x y) t u

unionWithKey :: (Key -> a -> a -> a) -> IntMap a -> IntMap a -> IntMap a
unionWithKey f t u = combine (\k x y -> singleton k (f k x y)) id id t u

unionsWith :: Foldable f => (a -> a -> a) -> f (IntMap a) -> IntMap a
unionsWith f ts = Foldable.foldl' (unionWith f) Nil ts

differenceWith :: (a -> b -> Maybe a) -> IntMap a -> IntMap b -> IntMap a
differenceWith f t u = differenceWithKey (\_ x y -> f x y) t u

differenceWithKey :: (Key -> a -> b -> Maybe a) -> IntMap a -> IntMap b -> IntMap a
differenceWithKey f t u = mergeWithKey f id (const Nil) t u

intersectionWith :: (a -> b -> c) -> IntMap a -> IntMap b -> IntMap c
intersectionWith f t u = intersectionWithKey (\_ x y -> f x y) t u

intersectionWithKey :: (Key -> a -> b -> c) -> IntMap a -> IntMap b -> IntMap c
intersectionWithKey f t u = combine (\k x y -> singleton k (f k x y)) (const Nil) (const Nil) t u

mergeWithKey
  :: (Key -> a -> b -> Maybe c) -> (IntMap a -> IntMap c) -> (IntMap b -> IntMap c)
  -> IntMap a -> IntMap b -> IntMap c
mergeWithKey inBoth onlyFirst onlySecond t u =
  combine (\k x y -> maybe Nil (singleton k) (inBoth k x y)) onlyFirst onlySecond t u

-- Every entry

map :: (a -> b) -> IntMap a -> IntMap b
map f t = mapLeaves (\k x -> singleton k (f x)) t

mapWithKey :: (Key -> a -> b) -> IntMap a -> IntMap b
mapWithKey f t = mapLeaves (\k x -> singleton k (f k x)) t

traverseWithKey :: Applicative f => (Key -> a -> f b) -> IntMap a -> f (IntMap b)
traverseWithKey f t = traverseLeaves (\k x -> singleton k <$> f k x) t

traverseMaybeWithKey :: Applicative f => (Key -> a -> f (Maybe b)) -> IntMap a -> f (IntMap b)
traverseMaybeWithKey f t = traverseLeaves (\k x -> maybe Nil (singleton k) <$> f k x) t

mapMaybe :: (a -> Maybe b) -> IntMap a -> IntMap b
mapMaybe f t = mapMaybeWithKey (\_ x -> f x) t

mapMaybeWithKey :: (Key -> a -> Maybe b) -> IntMap a -> IntMap b
mapMaybeWithKey f t = mapLeaves (\k x -> maybe Nil (singleton k) (f k x)) t

mapEither :: (a -> Either b c) -> IntMap a -> (IntMap b, IntMap c)
mapEither f t = mapEitherWithKey (\_ x -> f x) t

mapEitherWithKey :: (Key -> a -> Either b c) -> IntMap a -> (IntMap b, IntMap c)
mapEitherWithKey f t = toPair (Both (mapMaybe leftOf sides) (mapMaybe rightOf sides))
  where sides = mapWithKey f t

mapAccum :: (s -> a -> (s, b)) -> s -> IntMap a -> (s, IntMap b)
mapAccum f s t = mapAccumWithKey (\s' _ x -> f s' x) s t

-- | In the strict module the accumulators are evaluated too, by the pattern for a pair.
mapAccumWithKey, mapAccumRWithKey :: (s -> Key -> a -> (s, b)) -> s -> IntMap a -> (s, IntMap b)
mapAccumWithKey f s (Leaf k x) = case f s k x of PAIR(next,y) -> (next, Leaf k y)
mapAccumWithKey f s0 (Branch pivot l r) = case mapAccumWithKey f s0 l of
  PAIR(s1,left) -> case mapAccumWithKey f s1 r of PAIR(s2,right) -> (s2, Branch pivot left right)
mapAccumWithKey _ STORED(s) Nil = (s, Nil)
mapAccumRWithKey f s0 (Branch pivot l r) = case mapAccumRWithKey f s0 r of
  PAIR(s1,right) -> case mapAccumRWithKey f s1 l of PAIR(s2,left) -> (s2, Branch pivot left right)
mapAccumRWithKey f s t = mapAccumWithKey f s t

mapKeysWith :: (a -> a -> a) -> (Key -> Key) -> IntMap a -> IntMap a
mapKeysWith merge f t = foldlWithKey' (\u k x -> insertWith merge (f k) x u) Nil t

-- Conversions

fromSet :: (Key -> a) -> IntSet -> IntMap a
fromSet f s = fromDistinctAscList [(k, f k) | k <- setToAscending s]

fromList :: [(Key, a)] -> IntMap a
fromList entries = Foldable.foldl' (\t (k, x) -> insert k x t) Nil entries
{-# INLINE fromList #-}

fromListWith :: (a -> a -> a) -> [(Key, a)] -> IntMap a
fromListWith f entries = Foldable.foldl' (\t (k, x) -> insertWith f k x t) Nil entries
{-# INLINE fromListWith #-}

fromListWithKey :: (Key -> a -> a -> a) -> [(Key, a)] -> IntMap a
fromListWithKey f entries = Foldable.foldl' (\t (k, x) -> insertWithKey f k x t) Nil entries

fromAscList :: [(Key, a)] -> IntMap a
fromAscList entries = fromAscListWith const entries

fromAscListWith :: (a -> a -> a) -> [(Key, a)] -> IntMap a
fromAscListWith f entries = fromAscListWithKey (const f) entries

fromAscListWithKey :: (Key -> a -> a -> a) -> [(Key, a)] -> IntMap a
fromAscListWithKey f entries = fromDistinctAscList (collapseRuns sameKey merge entries)
  where merge (_, old) (k, x) = let STORED(new) = f k x old in (k, new)

fromDistinctAscList :: [(Key, a)] -> IntMap a
fromDistinctAscList entries = fromAscending (fmap (\entry@(_, STORED(_value)) -> entry) entries)
