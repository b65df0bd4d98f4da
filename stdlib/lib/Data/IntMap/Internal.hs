{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | Maps with Int keys, with patterns that show a branch as GHC's prefix and mask. See Note [Pivots].
module Data.IntMap.Internal
  ( IntMap (Bin, Tip, Nil), Prefix, Mask, module Export, bin, link, zero, mask, match, nomatch, shorter, branchMask
  ) where

import Data.Bits
import Data.IntMap.Lazy as Export hiding (showTree, showTreeWith)
import Data.IntMap.Merge.Lazy as Export
import Lazyvm.IntMap.Trie (IntMap (..))

type Prefix = Int
type Mask = Int

pattern Tip :: Key -> a -> IntMap a
pattern Tip k x = Leaf k x

-- | The left side has the keys whose masked bit is clear, so at the sign bit those are the greater.
pattern Bin :: Prefix -> Mask -> IntMap a -> IntMap a -> IntMap a
pattern Bin prefix tested l r <- (halves -> Just (prefix, tested, l, r))
  where Bin prefix tested l r = if tested < 0 then Branch 0 r l else Branch (prefix .|. tested) l r

halves :: IntMap a -> Maybe (Prefix, Mask, IntMap a, IntMap a)
halves (Branch 0 l r) = Just (0, minBound, r, l)
halves (Branch pivot l r) = Just (pivot .&. (pivot - 1), pivot .&. negate pivot, l, r)
halves _ = Nothing
{-# INLINE halves #-}

bin :: Prefix -> Mask -> IntMap a -> IntMap a -> IntMap a
bin _ _ l Nil = l
bin _ _ Nil r = r
bin prefix tested l r = Bin prefix tested l r

link :: Prefix -> IntMap a -> Prefix -> IntMap a -> IntMap a
link p s q t = if zero p tested then Bin (mask p tested) tested s t else Bin (mask p tested) tested t s
  where tested = branchMask p q

zero :: Key -> Mask -> Bool
zero k tested = k .&. tested == 0

mask :: Key -> Mask -> Prefix
mask k tested = k .&. negate (2 * tested)

match, nomatch :: Key -> Prefix -> Mask -> Bool
match k prefix tested = mask k tested == prefix
nomatch k prefix tested = not (match k prefix tested)

shorter :: Mask -> Mask -> Bool
shorter m n = countLeadingZeros m < countLeadingZeros n

branchMask :: Prefix -> Prefix -> Mask
branchMask p q = bit (63 - countLeadingZeros (xor p q))
