{-# LANGUAGE BangPatterns, RankNTypes, RoleAnnotations #-}
-- | The weight-balanced search tree under Data.Map and Data.Set, after Adams.
--
-- Invariants:
--
-- * Keys ascend strictly from left to right, and each node records its size.
-- * Neither subtree of a node has more than three times the entries of the other, unless the two
--   have only one between them.
--
-- Nothing here evaluates a value.
module Lazyvm.Map.Tree where

import Lazyvm.Base (liftA2, sameObject)
import Lazyvm.Containers

type role Map nominal representational
data Map k a = Tip | Bin !Int !k a !(Map k a) !(Map k a)

newtype Set a = Set (Map a ())

size :: Map k a -> Int
size Tip = 0
size (Bin n _ _ _ _) = n
{-# INLINE size #-}

leaf :: k -> a -> Map k a
leaf k x = Bin 1 k x Tip Tip
{-# INLINE leaf #-}

-- | A node over subtrees that are in balance.
bin :: k -> a -> Map k a -> Map k a -> Map k a
bin k x l r = Bin (size l + size r + 1) k x l r
{-# INLINE bin #-}

-- Balancing

outweighs :: Int -> Int -> Bool
outweighs m n = m > 3 * n && m > 1
{-# INLINE outweighs #-}

-- | A node whose left, or right, side may have become too heavy by one step.
balanceLeft, balanceRight :: k -> a -> Map k a -> Map k a -> Map k a
balanceLeft !k x !l !r =
  let { !m = size l; !n = size r }
  in if outweighs m n then rotateRight k x l r else Bin (m + n + 1) k x l r
balanceRight !k x !l !r =
  let { !m = size l; !n = size r }
  in if outweighs n m then rotateLeft k x l r else Bin (m + n + 1) k x l r
{-# INLINE balanceLeft #-}
{-# INLINE balanceRight #-}

-- | A node that may be one step out of balance in either direction.
balance :: k -> a -> Map k a -> Map k a -> Map k a
balance !k x !l !r = if outweighs (size l) (size r) then rotateRight k x l r else balanceRight k x l r

rotateRight, rotateLeft :: k -> a -> Map k a -> Map k a -> Map k a
rotateRight !k x l !r = case l of
  Bin _ lk lx outer (Bin n mk mx ml mr)
    | n >= 2 * size outer -> bin mk mx (bin lk lx outer ml) (bin k x mr r)
  Bin _ lk lx outer inner -> bin lk lx outer (bin k x inner r)
  Tip -> bin k x l r
rotateLeft !k x !l r = case r of
  Bin _ rk rx (Bin n mk mx ml mr) outer
    | n >= 2 * size outer -> bin mk mx (bin k x l ml) (bin rk rx mr outer)
  Bin _ rk rx inner outer -> bin rk rx (bin k x l inner) outer
  Tip -> bin k x l r
{-# NOINLINE rotateRight #-}
{-# NOINLINE rotateLeft #-}

-- | Joins two trees of any sizes around an entry that lies between them.
link :: k -> a -> Map k a -> Map k a -> Map k a
link !k x !l !r
  | Bin n rk rx rl rr <- r, n > 3 * size l = balanceLeft rk rx (link k x l rl) rr
  | Bin n lk lx ll lr <- l, n > 3 * size r = balanceRight lk lx ll (link k x lr r)
  | otherwise = bin k x l r

-- | Joins two trees of any sizes, the first below the second.
append :: Map k a -> Map k a -> Map k a
append Tip r = r
append l Tip = l
append l@(Bin m lk lx ll lr) r@(Bin n rk rx rl rr)
  | n > 3 * m = balanceLeft rk rx (append l rl) rr
  | m > 3 * n = balanceRight lk lx ll (append lr r)
  | otherwise = glue l r

linkMaybe :: k -> Maybe a -> Map k a -> Map k a -> Map k a
linkMaybe k (Just x) l r = link k x l r
linkMaybe _ Nothing l r = append l r
{-# INLINE linkMaybe #-}

-- | Joins the subtrees of a node that is being removed.
glue :: Map k a -> Map k a -> Map k a
glue Tip r = r
glue l Tip = l
glue l@(Bin m lk lx ll lr) r@(Bin n rk rx rl rr)
  | m > n = case takeMax lk lx ll lr of Taken k x rest -> balanceRight k x rest r
  | otherwise = case takeMin rk rx rl rr of Taken k x rest -> balanceLeft k x l rest

-- | An entry, and the tree that it was removed from.
data Taken k a = Taken !k a !(Map k a)

-- | Each takes the fields of a node.
takeMin, takeMax :: k -> a -> Map k a -> Map k a -> Taken k a
takeMin !k x Tip !r = Taken k x r
takeMin k x (Bin _ lk lx ll lr) r = case takeMin lk lx ll lr of
  Taken least y l -> Taken least y (balanceRight k x l r)
takeMax !k x !l Tip = Taken k x l
takeMax k x l (Bin _ rk rx rl rr) = case takeMax rk rx rl rr of
  Taken greatest y r -> Taken greatest y (balanceLeft k x l r)

-- Searching

-- | Replaces the key as well as the value. A tree that already holds both is not copied.
insertEntry :: Ord k => k -> a -> Map k a -> Map k a
insertEntry !k x Tip = leaf k x
insertEntry k x t@(Bin n here y l r) = case compare k here of
  LT -> let !l' = insertEntry k x l in if sameObject l' l then t else balanceLeft here y l' r
  GT -> let !r' = insertEntry k x r in if sameObject r' r then t else balanceRight here y l r'
  EQ -> if sameObject x y && sameObject k here then t else Bin n k x l r

insertIfAbsent :: Ord k => k -> a -> Map k a -> Map k a
insertIfAbsent !k x Tip = leaf k x
insertIfAbsent k x t@(Bin _ here y l r) = case compare k here of
  LT -> let !l' = insertIfAbsent k x l in if sameObject l' l then t else balanceLeft here y l' r
  GT -> let !r' = insertIfAbsent k x r in if sameObject r' r then t else balanceRight here y l r'
  EQ -> t

cut :: Ord k => k -> Map k a -> Cut (Map k a) a
cut !_ Tip = Cut Tip Nothing Tip
cut k (Bin _ here x l r) = case compare k here of
  LT -> case cut k l of Cut below found above -> Cut below found (link here x above r)
  GT -> case cut k r of Cut below found above -> Cut (link here x l below) found above
  EQ -> Cut l (Just x) r

-- | The entry that an ordered search ends nearest to. The test says whether a key is a candidate;
-- 'lastWhere' expects the candidates to come first, and 'firstWhere' expects them to come last.
lastWhere, firstWhere :: (k -> Bool) -> Map k a -> Maybe (k, a)
lastWhere test = go Tip
  where
    go !best Tip = rootEntry best
    go best t@(Bin _ k _ l r) = if test k then go t r else go best l
firstWhere test = go Tip
  where
    go !best Tip = rootEntry best
    go best t@(Bin _ k _ l r) = if test k then go t l else go best r
{-# INLINE lastWhere #-}
{-# INLINE firstWhere #-}

rootEntry :: Map k a -> Maybe (k, a)
rootEntry Tip = Nothing
rootEntry (Bin _ k x _ _) = Just (k, x)

-- Building in linear time

-- | The entries seen so far, latest first. Each comes after a perfect tree, and these trees grow
-- towards the bottom like the digits of a binary counter.
data Pending k a = Bottom | Pending !(Map k a) !k a !(Pending k a)

pushEntry :: k -> a -> Pending k a -> Pending k a
pushEntry !k x = carry Tip
  where
    carry !t (Pending l k' x' rest) | size l == size t = carry (bin k' x' l t) rest
    carry t pending = Pending t k x pending

finish :: Pending k a -> Map k a
finish = go Tip
  where
    go !t Bottom = t
    go t (Pending l k x rest) = go (link k x l t) rest

-- | Builds a tree from the key and value of each element, by way of a function that passes them on.
-- It takes linear time for as long as the keys ascend.
buildTree :: Ord k => (forall r. e -> (k -> a -> r) -> r) -> [e] -> Map k a
buildTree entry = ascending Bottom
  where
    ascending !pending [] = finish pending
    ascending pending (e : es) = entry e $ \ !k x -> case pending of
      Pending _ latest _ _ | latest >= k -> unordered (insertEntry k x (finish pending)) es
      _ -> ascending (pushEntry k x pending) es
    unordered !t [] = t
    unordered t (e : es) = entry e $ \k x -> unordered (insertEntry k x t) es
{-# INLINE buildTree #-}

fromEntries :: Ord k => [(k, a)] -> Map k a
fromEntries entries = buildTree (\(k, x) use -> use k x) entries

-- Whole trees

mapValues :: (a -> b) -> Map k a -> Map k b
mapValues _ Tip = Tip
mapValues f (Bin n k x l r) = Bin n k (f x) (mapValues f l) (mapValues f r)

-- | Visits the entries in ascending order.
traverseEntries :: Applicative f => (k -> a -> f b) -> Map k a -> f (Map k b)
traverseEntries _ Tip = pure Tip
traverseEntries f (Bin 1 k x _ _) = leaf k <$> f k x
traverseEntries f (Bin n k x l r) =
  liftA2 (\l' y -> Bin n k y l') (traverseEntries f l) (f k x) <*> traverseEntries f r

-- | Every key is within the bounds that its ancestors set, every size is right, and every node is
-- in balance.
valid :: Ord k => Map k a -> Bool
valid = go (const True) (const True)
  where
    go _ _ Tip = True
    go aboveLow belowHigh (Bin n k _ l r) =
      aboveLow k && belowHigh k
        && n == size l + size r + 1
        && not (outweighs (size l) (size r) || outweighs (size r) (size l))
        && go aboveLow (< k) l && go (> k) belowHigh r

-- By position. The string names the caller, for its error.

entryAt :: String -> Int -> Map k a -> (k, a)
entryAt caller !_ Tip = failIn caller "index out of range"
entryAt caller i (Bin _ k x l r) = case compare i (size l) of
  LT -> entryAt caller i l
  GT -> entryAt caller (i - size l - 1) r
  EQ -> (k, x)

changeAt :: String -> (k -> a -> Maybe a) -> Int -> Map k a -> Map k a
changeAt caller _ !_ Tip = failIn caller "index out of range"
changeAt caller f i (Bin n k x l r) = case compare i (size l) of
  LT -> balanceRight k x (changeAt caller f i l) r
  GT -> balanceLeft k x l (changeAt caller f (i - size l - 1) r)
  EQ -> maybe (glue l r) (\y -> Bin n k y l r) (f k x)
