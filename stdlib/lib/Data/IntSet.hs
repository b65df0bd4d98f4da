{-# LANGUAGE BangPatterns #-}
-- | Sets of Ints, as tries with a bitmap at each leaf.
module Data.IntSet
  ( IntSet, Key, empty, singleton, fromList, fromAscList, fromDistinctAscList, insert, delete, alterF
  , member, notMember, lookupLT, lookupGT, lookupLE, lookupGE, null, size
  , isSubsetOf, isProperSubsetOf, disjoint, union, unions, difference, (\\), intersection
  , filter, partition, split, splitMember, splitRoot
  , map, mapMonotonic, foldr, foldl, foldr', foldl', fold
  , findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax, minView, maxView
  , elems, toList, toAscList, toDescList
  , {-# YIELDING #-}, takeWhileAntitone, dropWhileAntitone, spanAntitone, showTree, showTreeWith
  ) where

import Control.Applicative ((<|>))
import Control.DeepSeq (NFData (..), rwhnf)
import Data.Bits
import qualified Data.Foldable as Foldable
import Data.Maybe (fromMaybe)
import Lazyvm.Containers
import Lazyvm.Drawing
import qualified Lazyvm.IntMap as IntMap
import Lazyvm.IntMap.Trie
import Lazyvm.Monoid (Semigroup (..), stimesIdempotentMonoid)
import Prelude hiding (filter, foldl, foldr, map, null)
import Text.Read (Read (..), readListPrecDefault)

infixl 9 \\

-- Bitmaps

-- | The leaf of a block whose bitmap may be empty.
bitmapLeaf :: Int -> Int -> IntMap Int
bitmapLeaf !block !bitmap = if bitmap == 0 then Nil else Leaf block bitmap
{-# INLINE bitmapLeaf #-}

-- | The bitmap of the block that a key is in.
bitmapAround :: Key -> IntMap Int -> Int
bitmapAround k t = IntMap.findWithDefault 0 (blockOf k) t

-- | The bits of a block for the keys less, or greater, than one of its keys.
bitsBelow, bitsAbove :: Key -> Int
bitsBelow k = bitOf k - 1
bitsAbove k = negate (2 * bitOf k)

withoutLowest, withoutHighest :: Int -> Int
withoutLowest bitmap = bitmap .&. (bitmap - 1)
withoutHighest bitmap = xor bitmap (unsafeShiftL 1 (highestBit bitmap))

lowestKey, highestKey :: Int -> Int -> Key
lowestKey block bitmap = blockStart block + countTrailingZeros bitmap
highestKey block bitmap = blockStart block + highestBit bitmap

least, greatest :: Maybe (Int, Int) -> Maybe Key
least entry = entry >>= \(block, bitmap) -> Just $! lowestKey block bitmap
greatest entry = entry >>= \(block, bitmap) -> Just $! highestKey block bitmap

-- Construction

empty :: IntSet
empty = IntSet Nil

singleton :: Key -> IntSet
singleton k = IntSet (Leaf (blockOf k) $! bitOf k)

fromList, fromAscList, fromDistinctAscList :: [Key] -> IntSet
fromList ks = Foldable.foldl' (\s k -> insert k s) empty ks
fromAscList ks = setFromAscending ks
fromDistinctAscList ks = setFromAscending ks
{-# INLINE fromList #-}

insert, delete :: Key -> IntSet -> IntSet
insert k (IntSet t) = IntSet (addBits (blockOf k) (bitOf k) t)
delete !k (IntSet t) =
  IntSet (revise (\bitmap -> bitmapLeaf (blockOf k) (bitmap .&. complement (bitOf k))) (blockOf k) t)

-- | Adds a bitmap that is not empty to a block.
addBits :: Int -> Int -> IntMap Int -> IntMap Int
addBits !block !bits t = let !new = Leaf block bits in upsert new (\old -> Leaf block $! old .|. bits) block t

alterF :: Functor f => (Bool -> f Bool) -> Key -> IntSet -> f IntSet
alterF f k s = fmap (\wanted -> if wanted then insert k s else delete k s) (f (member k s))

-- Queries

member, notMember :: Key -> IntSet -> Bool
member k s = hasKey k s
notMember k s = not (hasKey k s)

lookupLT, lookupLE, lookupGT, lookupGE :: Key -> IntSet -> Maybe Key
lookupLT k (IntSet t) = greatest (nearby (bitsBelow k) k t <|> IntMap.lookupLT (blockOf k) t)
lookupGT k (IntSet t) = least (nearby (bitsAbove k) k t <|> IntMap.lookupGT (blockOf k) t)
lookupLE k s = if member k s then Just k else lookupLT k s
lookupGE k s = if member k s then Just k else lookupGT k s

-- | The block of a key and those of its members that are under a mask, if there are any.
nearby :: Int -> Key -> IntMap Int -> Maybe (Int, Int)
nearby mask k t = case bitmapAround k t .&. mask of
  0 -> Nothing
  bitmap -> Just (blockOf k, bitmap)

null :: IntSet -> Bool
null (IntSet t) = IntMap.null t

size :: IntSet -> Int
size (IntSet t) = IntMap.foldl' (\n bitmap -> n + popCount bitmap) 0 t

-- Two sets

isSubsetOf, isProperSubsetOf, disjoint :: IntSet -> IntSet -> Bool
isSubsetOf (IntSet t) (IntSet u) = IntMap.isSubmapOfBy (\a b -> a .&. b == a) t u
isProperSubsetOf s s' = isSubsetOf s s' && s /= s'
disjoint (IntSet t) (IntSet u) = allShared (\a b -> a .&. b == 0) t u

union, difference, (\\), intersection :: IntSet -> IntSet -> IntSet
union (IntSet t) (IntSet u) = IntSet (combine (\block a b -> Leaf block $! a .|. b) id id t u)
difference (IntSet t) (IntSet u) =
  IntSet (combine (\block a b -> bitmapLeaf block (a .&. complement b)) id (const Nil) t u)
s \\ s' = difference s s'
intersection (IntSet t) (IntSet u) =
  IntSet (combine (\block a b -> bitmapLeaf block (a .&. b)) (const Nil) (const Nil) t u)

unions :: Foldable f => f IntSet -> IntSet
unions sets = Foldable.foldl' union empty sets

-- Parts

filter :: (Key -> Bool) -> IntSet -> IntSet
filter keep (IntSet t) = IntSet (mapLeaves sift t)
  where
    sift block bitmap = bitmapLeaf block (foldl' add 0 (IntSet (Leaf block bitmap)))
    add kept k = if keep k then kept .|. bitOf k else kept

partition :: (Key -> Bool) -> IntSet -> (IntSet, IntSet)
partition test s = let !yes = filter test s in toPair (Both yes (difference s yes))

split :: Key -> IntSet -> (IntSet, IntSet)
split k (IntSet t) = toPair (Both (side below bitsBelow) (side above bitsAbove))
  where side blocks bits = IntSet (maybe id (uncurry addBits) (nearby (bits k) k t) (blocks (blockOf k) t))

splitMember :: Key -> IntSet -> (IntSet, Bool, IntSet)
splitMember k s = case split k s of (lesser, greater) -> (lesser, member k s, greater)

splitRoot :: IntSet -> [IntSet]
splitRoot (IntSet t) = fmap IntSet (IntMap.splitRoot t)

-- The two ends

findMin, findMax :: IntSet -> Key
findMin (IntSet t) = fromMaybe (failIn "findMin" "empty set has no minimal element") (least (IntMap.lookupMin t))
findMax (IntSet t) = fromMaybe (failIn "findMax" "empty set has no maximal element") (greatest (IntMap.lookupMax t))

deleteMin, deleteMax :: IntSet -> IntSet
deleteMin (IntSet t) = IntSet (reviseMin (\block bitmap -> bitmapLeaf block (withoutLowest bitmap)) t)
deleteMax (IntSet t) = IntSet (reviseMax (\block bitmap -> bitmapLeaf block (withoutHighest bitmap)) t)

minView, maxView :: IntSet -> Maybe (Key, IntSet)
minView s = if null s then Nothing else Just $! toPair (Both (findMin s) (deleteMin s))
maxView s = if null s then Nothing else Just $! toPair (Both (findMax s) (deleteMax s))
{-# INLINE minView #-}
{-# INLINE maxView #-}

deleteFindMin, deleteFindMax :: IntSet -> (Key, IntSet)
deleteFindMin s = fromMaybe (failIn "deleteFindMin" "empty set has no minimal element") (minView s)
deleteFindMax s = fromMaybe (failIn "deleteFindMax" "empty set has no maximal element") (maxView s)

-- Every element

map, mapMonotonic :: (Key -> Key) -> IntSet -> IntSet
map f s = foldl' (\image k -> insert (f k) image) empty s
mapMonotonic f s = setFromAscending (fmap f (toList s))

foldr, foldr', fold :: (Key -> b -> b) -> b -> IntSet -> b
foldr f start (IntSet t) = IntMap.foldrWithKey go start t
  where
    go !_ 0 z = z
    go block bitmap z = let !k = lowestKey block bitmap in f k (go block (withoutLowest bitmap) z)
foldr' f start (IntSet t) = IntMap.foldrWithKey' go start t
  where
    go !_ 0 !z = z
    go block bitmap z = let !k = highestKey block bitmap in go block (withoutHighest bitmap) (f k z)
fold f z s = foldr f z s
{-# INLINE foldr #-}
{-# INLINE foldr' #-}

foldl, foldl' :: (b -> Key -> b) -> b -> IntSet -> b
foldl f start (IntSet t) = IntMap.foldlWithKey go start t
  where
    go z !_ 0 = z
    go z block bitmap = let !k = lowestKey block bitmap in go (f z k) block (withoutLowest bitmap)
foldl' f start (IntSet t) = IntMap.foldlWithKey' go start t
  where
    go !z !_ 0 = z
    go z block bitmap = let !k = lowestKey block bitmap in go (f z k) block (withoutLowest bitmap)
{-# INLINE foldl #-}
{-# INLINE foldl' #-}

toList, toAscList, toDescList, elems :: IntSet -> [Key]
toList s = setToAscending s
toAscList s = toList s
toDescList s = foldl (flip (:)) [] s
elems s = toList s

-- Instances

instance Eq IntSet where
  IntSet t == IntSet u = t == u

instance Ord IntSet where
  -- Before the least key that only one set has, the two agree. That set is the lesser unless the other ends there.
  compare s@(IntSet t) s'@(IntSet u) = case firstDifference t u of
    Nothing -> EQ
    Just k | member k s -> maybe GT (const LT) (lookupGT k s')
           | otherwise -> maybe LT (const GT) (lookupGT k s)

firstDifference :: IntMap Int -> IntMap Int -> Maybe Key
firstDifference t u = case meet t u of
  OnlyFirst -> least (IntMap.lookupMin t)
  OnlySecond -> least (IntMap.lookupMin u)
  SameKey block a b -> if a == b then Nothing else Just $! lowestKey block (xor a b)
  Halves _ l l' r r' -> firstDifference l l' <|> firstDifference r r'

instance Show IntSet where
  showsPrec precedence s = showsFromList precedence (toList s)

instance Read IntSet where
  readPrec = readFromList fromList
  readListPrec = readListPrecDefault

instance Semigroup IntSet where
  s <> s' = union s s'
  stimes = stimesIdempotentMonoid

instance Monoid IntSet where
  mempty = empty
  mconcat sets = unions sets

instance NFData IntSet where
  rnf s = rwhnf s

takeWhileAntitone, dropWhileAntitone :: (Key -> Bool) -> IntSet -> IntSet
takeWhileAntitone test = fst . spanAntitone test
dropWhileAntitone test = snd . spanAntitone test

-- | It halves the range of keys until it has the first that fails.
spanAntitone :: (Key -> Bool) -> IntSet -> (IntSet, IntSet)
spanAntitone test s
  | null s || test (findMax s) = (s, empty)
  | otherwise = case split first s of (passing, later) -> (passing, insert first later)
  where
    first = search (findMin s) (findMax s)
    search low high
      | low >= high = high
      | test probe = maybe high (`search` high) (lookupGT probe s)
      | otherwise = search low probe
      where probe = fromMaybe low (lookupLE ((low .&. high) + (low `xor` high) `shiftR` 1) s)

-- Drawing

showTree :: IntSet -> String
showTree s = showTreeWith True False s

-- | As in GHC, a leaf of the drawing has a block of 64 keys.
showTreeWith :: Bool -> Bool -> IntSet -> String
showTreeWith hanging wide s = draw hanging wide (drawTrie label (Foldable.foldl' addStart Nil (toList s)))
  where
    addStart starts k = IntMap.union starts (Leaf (k .&. negate 64) ())
    label start _ = shows start " + " ++ show [offset | offset <- [0 .. 63], member (start + offset) s]
