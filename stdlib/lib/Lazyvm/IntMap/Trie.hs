{-# LANGUAGE BangPatterns #-}
-- | The big-endian Patricia trie under Data.IntMap and Data.IntSet, after Okasaki and Gill.
--
-- Note [Pivots]
-- A branch covers an aligned range of keys whose length is a power of two, and stores only its
-- pivot, the first key of the upper half. The lowest set bit of the pivot is the bit that the branch
-- tests, and the bits above it are shared by the whole range. The range of all keys has pivot 0.
-- So a search goes left exactly when its key is less than the pivot, and the leaves are in signed
-- order with no special case for negative keys.
--
-- Invariants: each key lies in the proper half of every branch above it, and 'Nil' is never the
-- child of a branch. Nothing here evaluates a value.
module Lazyvm.IntMap.Trie where

import Control.Applicative (liftA2)
import Data.Bits
import Data.List (foldl')
import Lazyvm.Containers (extremeOf)

type Key = Int

data IntMap a = Nil | Leaf !Key a | Branch !Key !(IntMap a) !(IntMap a)

-- | Maps the number of each block of 32 keys to an evaluated, non-zero bitmap of its members.
-- A bitmap of that width is always a small integer, which needs no box.
newtype IntSet = IntSet (IntMap Int)

blockOf :: Key -> Int
blockOf k = unsafeShiftR k 5

bitOf :: Key -> Int
bitOf k = unsafeShiftL 1 (k .&. 31)

blockStart :: Int -> Key
blockStart block = unsafeShiftL block 5

-- Ranges

-- | Whether a key is outside the range with the given pivot.
outside :: Key -> Key -> Bool
outside k pivot = xor k pivot .&. xor pivot (negate pivot) /= 0
{-# INLINE outside #-}

-- | Grows with the length of the range.
level :: Key -> Int
level pivot = countTrailingZeros pivot

highestBit :: Int -> Int
highestBit n = 63 - countLeadingZeros n

-- | The pivot of the least range that holds a key and a greater one.
pivotBetween :: Key -> Key -> Key
pivotBetween j k = k .&. unsafeShiftL (-1) (highestBit (xor j k))
{-# INLINE pivotBetween #-}

-- | Joins two tries that are not empty and whose ranges are apart, given a key in each range.
fork :: Key -> IntMap a -> Key -> IntMap a -> IntMap a
fork !j !t !k !u = if j < k then Branch (pivotBetween j k) t u else Branch (pivotBetween k j) u t

-- | A branch whose sides may be empty.
branch :: Key -> IntMap a -> IntMap a -> IntMap a
branch !_ Nil !r = r
branch _ l Nil = l
branch pivot l r = Branch pivot l r
{-# INLINE branch #-}

-- One key

-- | Adds a key, or changes its value. The arguments make the leaf for each case.
upsert :: IntMap a -> (a -> IntMap a) -> Key -> IntMap a -> IntMap a
upsert new change !k trie = go trie
  where
    go t@(Branch pivot l r)
      | outside k pivot = fork k new pivot t
      | k < pivot = Branch pivot (go l) r
      | otherwise = Branch pivot l (go r)
    go t@(Leaf here x) = if k == here then change x else fork k new here t
    go Nil = new
{-# INLINE upsert #-}

insertEntry :: Key -> a -> IntMap a -> IntMap a
insertEntry !k x t = let !new = Leaf k x in upsert new (\_ -> new) k t

-- | Replaces the leaf of a key, if there is one, with a leaf or with 'Nil'.
revise :: (a -> IntMap a) -> Key -> IntMap a -> IntMap a
revise change !k trie = go trie
  where
    go t@(Branch pivot l r)
      | outside k pivot = t
      | k < pivot = branch pivot (go l) r
      | otherwise = branch pivot l (go r)
    go (Leaf here x) | k == here = change x
    go t = t
{-# INLINE revise #-}

-- | Replaces the first, or the last, leaf with a leaf or with 'Nil'.
reviseMin, reviseMax :: (Key -> a -> IntMap a) -> IntMap a -> IntMap a
reviseMin change (Branch pivot l r) = branch pivot (reviseMin change l) r
reviseMin change (Leaf k x) = change k x
reviseMin _ Nil = Nil
reviseMax change (Branch pivot l r) = branch pivot l (reviseMax change r)
reviseMax change (Leaf k x) = change k x
reviseMax _ Nil = Nil

-- | The only leaf that can hold a key. Going down tests no prefix, so the caller compares the keys.
leafFor :: Key -> IntMap a -> IntMap a
leafFor !k (Branch pivot l r) = leafFor k (if k < pivot then l else r)
leafFor _ t = t

-- | The entries whose keys are less, or greater, than the given one.
below, above :: Key -> IntMap a -> IntMap a
below !k (Branch pivot l r) = if k < pivot then below k l else branch pivot l (below k r)
below k t@(Leaf here _) | here < k = t
below _ _ = Nil
above !k (Branch pivot l r) = if k < pivot then branch pivot (above k l) r else above k r
above k t@(Leaf here _) | here > k = t
above _ _ = Nil

-- Two tries

-- | How two tries meet.
data Meeting a b
  = OnlyFirst
  | OnlySecond
  | SameKey !Key a b
  | -- | A pivot, the parts of both tries below it, and the parts of both from it upwards.
    Halves !Key !(IntMap a) !(IntMap b) !(IntMap a) !(IntMap b)

-- | A function of two tries recurs on this view. Halving always makes progress: it opens a
-- branch, or else parts the two tries.
meet :: IntMap a -> IntMap b -> Meeting a b
meet t u = case (t, u) of
  (_, Nil) -> OnlyFirst
  (Nil, _) -> OnlySecond
  (Leaf j x, Leaf k y) -> if j == k then SameKey j x y else apart j k
  (Branch p l r, Leaf k _) -> inFirst p l r k
  (Leaf j _, Branch q l r) -> inSecond j q l r
  (Branch p l r, Branch q l' r')
    | p == q -> Halves p l l' r r'
    | level p > level q -> inFirst p l r q
    | otherwise -> inSecond p q l' r'
  where
    inFirst p l r k
      | outside k p = apart p k
      | k < p = Halves p l u r Nil
      | otherwise = Halves p l Nil r u
    inSecond j q l r
      | outside j q = apart j q
      | j < q = Halves q t l Nil r
      | otherwise = Halves q Nil l t r
    apart j k
      | j < k = Halves (pivotBetween j k) t Nil Nil u
      | otherwise = Halves (pivotBetween k j) Nil u t Nil
{-# INLINE meet #-}

-- | The first argument makes a leaf, or 'Nil', for a key that is in both tries.
combine
  :: (Key -> a -> b -> IntMap c) -> (IntMap a -> IntMap c) -> (IntMap b -> IntMap c)
  -> IntMap a -> IntMap b -> IntMap c
combine inBoth onlyFirst onlySecond first second = go first second
  where
    go !t !u = case meet t u of
      OnlyFirst -> onlyFirst t
      OnlySecond -> onlySecond u
      SameKey k x y -> inBoth k x y
      Halves pivot l l' r r' -> branch pivot (half l l') (half r r')
    half t Nil = onlyFirst t
    half t u = go t u
    {-# INLINE half #-}
{-# INLINE combine #-}

-- | Whether a test holds of the two values at every key that is in both tries.
allShared :: (a -> b -> Bool) -> IntMap a -> IntMap b -> Bool
allShared test t u = case meet t u of
  SameKey _ x y -> test x y
  Halves _ l l' r r' -> allShared test l l' && allShared test r r'
  _ -> True

-- | Keeps either the entries whose keys are in a set, or the others. It follows the map down,
-- and narrows the set to the part that each branch can meet.
selectKeys :: Bool -> IntMap a -> IntSet -> IntMap a
selectKeys wanted trie (IntSet blocks) = go trie blocks
  where
    go t Nil = if wanted then Nil else t
    go Nil _ = Nil
    go t@(Leaf k _) s = if hasKey k (IntSet s) == wanted then t else Nil
    go (Branch pivot l r) s
      | level pivot < 5 = let !s' = leafFor block s in branch pivot (go l s') (go r s')
      | otherwise = branch pivot (go l (below block s)) (go r (above (block - 1) s))
      where block = blockOf pivot

hasKey :: Key -> IntSet -> Bool
hasKey !k (IntSet blocks) = case leafFor (blockOf k) blocks of
  Leaf block bitmap -> block == blockOf k && bitmap .&. bitOf k /= 0
  _ -> False

-- Whole tries

-- | Replaces every leaf with a leaf for the same key, or with 'Nil'.
mapLeaves :: (Key -> a -> IntMap b) -> IntMap a -> IntMap b
mapLeaves f trie = go trie
  where
    go (Branch pivot l r) = branch pivot (go l) (go r)
    go (Leaf k x) = f k x
    go Nil = Nil
{-# INLINE mapLeaves #-}

traverseLeaves :: Applicative f => (Key -> a -> f (IntMap b)) -> IntMap a -> f (IntMap b)
traverseLeaves f (Branch pivot l r) = liftA2 (branch pivot) (traverseLeaves f l) (traverseLeaves f r)
traverseLeaves f (Leaf k x) = f k x
traverseLeaves _ Nil = pure Nil

anyValue :: (a -> Bool) -> IntMap a -> Bool
anyValue test (Branch _ l r) = anyValue test l || anyValue test r
anyValue test (Leaf _ x) = test x
anyValue _ Nil = False

-- | The greatest or least value. The string names the method.
extremeValue :: String -> (a -> a -> a) -> IntMap a -> a
extremeValue method choose trie = start trie
  where
    start (Branch _ l r) = go (start l) r
    start (Leaf _ x) = x
    start Nil = extremeOf method "IntMap" choose []
    go !best (Branch _ l r) = go (go best l) r
    go best (Leaf _ x) = choose best x
    go best Nil = best
{-# INLINE extremeValue #-}

fromEntries :: [(Key, a)] -> IntMap a
fromEntries entries = foldl' (\t (k, x) -> insertEntry k x t) Nil entries

-- | Branches whose right sides are still being built, innermost first.
data Open a = Closed | Open !Key !(IntMap a) !(Open a)

-- | Builds a trie in linear time from entries whose keys ascend strictly.
fromAscending :: [(Key, a)] -> IntMap a
fromAscending [] = Nil
fromAscending ((firstKey, firstValue) : entries) = go Closed firstKey (Leaf firstKey firstValue) entries
  where
    go !open !_ !t [] = closeAll open t
    go open latest t ((k, x) : rest) = go (push (pivotBetween latest k) t open) k (Leaf k x) rest

    push !pivot !t (Open inner l open) | level inner < level pivot = push pivot (Branch inner l t) open
    push pivot t open = Open pivot t open

    closeAll Closed !t = t
    closeAll (Open pivot l open) t = closeAll open (Branch pivot l t)

-- | The set of keys that ascend, perhaps with repeats.
setFromAscending :: [Key] -> IntSet
setFromAscending keys = IntSet (fromAscending (blocks keys))
  where
    blocks [] = []
    blocks (k : ks) = fill (blockOf k) (bitOf k) ks
    fill !block !bitmap (k : ks) | blockOf k == block = fill block (bitmap .|. bitOf k) ks
    fill block bitmap ks = (block, bitmap) : blocks ks

setToAscending :: IntSet -> [Key]
setToAscending (IntSet blocks) = go blocks []
  where
    go (Branch _ l r) rest = go l (go r rest)
    go (Leaf block bitmap) rest = members (blockStart block) bitmap rest
    go Nil rest = rest
    members !start !bitmap rest
      | others == 0 = k : rest
      | otherwise = members start others (k : rest)
      where
        !offset = highestBit bitmap
        !k = start + offset
        !others = xor bitmap (unsafeShiftL 1 offset)

-- | Whether the invariants hold.
validTrie :: IntMap a -> Bool
validTrie Nil = True
validTrie trie = go (const True) 65 trie
  where
    go _ _ Nil = False
    go allowed _ (Leaf k _) = allowed k
    go allowed limit (Branch pivot l r) =
      allowed pivot && level pivot < limit && side (< pivot) l && side (>= pivot) r
      where side half t = go (\k -> half k && not (outside k pivot)) (level pivot) t

validSet :: IntSet -> Bool
validSet (IntSet blocks) = validTrie blocks && go blocks
  where
    go (Branch _ l r) = go l && go r
    go (Leaf block bitmap) = blockOf (blockStart block) == block && bitmap > 0 && bitmap < bit 32
    go Nil = True
