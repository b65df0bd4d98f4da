{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The Ix class: types whose ranges map onto offsets from zero.
module Lazyvm.Ix (Ix (..), indexError, hopelessIndexError) where

import Lazyvm.Base
import Lazyvm.Enum
import Lazyvm.Show
import Lazyvm.Word ()

class Ord a => Ix a where
  range :: (a, a) -> [a]
  index, unsafeIndex :: (a, a) -> a -> Int
  inRange :: (a, a) -> a -> Bool
  rangeSize, unsafeRangeSize :: (a, a) -> Int

  index bounds i = if inRange bounds i then unsafeIndex bounds i else hopelessIndexError
  {-# INLINE index #-}
  unsafeIndex bounds i = index bounds i
  rangeSize bounds@(_, high) = if inRange bounds high then unsafeIndex bounds high + 1 else 0
  unsafeRangeSize bounds@(_, high) = unsafeIndex bounds high + 1

hopelessIndexError :: a
hopelessIndexError = errorWithoutStackTrace "Error in array index"
{-# NOINLINE hopelessIndexError #-}

indexError :: Show a => (a, a) -> a -> String -> b
indexError bounds i name = errorWithoutStackTrace
  ("Ix{" ++ name ++ "}.index: Index (" ++ shows i ") out of range (" ++ shows bounds ")")
{-# NOINLINE indexError #-}

checkedIndex :: (Ix a, Show a) => String -> (a, a) -> a -> Int
checkedIndex name (low, high) i
  | inRange (low, high) i = unsafeIndex (low, high) i
  | otherwise = indexError (low, high) i name
{-# INLINE checkedIndex #-}

-- | Takes the bounds apart, so that an inlined check builds nothing.
intIndexError :: Int -> Int -> Int -> a
intIndexError !low !high !i = indexError (low, high) i "Int"
{-# NOINLINE intIndexError #-}

instance Ix Int where
  range (low, high) = [low .. high]
  index (low, high) i = if low <= i && i <= high then i - low else intIndexError low high i
  {-# INLINE index #-}
  unsafeIndex (low, _) i = i - low
  inRange (low, high) i = low <= i && i <= high

instance Ix Word where
  range (low, high) = [low .. high]
  unsafeIndex (low, _) i = wordToInt (i - low)
  inRange (low, high) i = low <= i && i <= high

instance Ix Integer where
  range (low, high) = [low .. high]
  index bounds i = checkedIndex "Integer" bounds i
  unsafeIndex (low, _) i = integerToInt (i - low)
  inRange (low, high) i = low <= i && i <= high

instance Ix Char where
  range (low, high) = [low .. high]
  index bounds i = checkedIndex "Char" bounds i
  unsafeIndex (low, _) i = ord i - ord low
  inRange (low, high) i = low <= i && i <= high

instance Ix Bool where
  range (low, high) = [low .. high]
  index bounds i = checkedIndex "Bool" bounds i
  unsafeIndex (low, _) i = conTag i - conTag low
  inRange (low, high) i = low <= i && i <= high

instance Ix Ordering where
  range (low, high) = [low .. high]
  index bounds i = checkedIndex "Ordering" bounds i
  unsafeIndex (low, _) i = conTag i - conTag low
  inRange (low, high) i = low <= i && i <= high

instance Ix () where
  range ((), ()) = [()]
  unsafeIndex ((), ()) () = 0
  inRange ((), ()) () = True

instance (Ix a, Ix b) => Ix (a, b) where
  range ((lowA, lowB), (highA, highB)) = [(a, b) | a <- range (lowA, highA), b <- range (lowB, highB)]
  {-# INLINE range #-}
  unsafeIndex ((lowA, lowB), (highA, highB)) (a, b) =
    unsafeIndex (lowA, highA) a * unsafeRangeSize (lowB, highB) + unsafeIndex (lowB, highB) b
  {-# INLINE unsafeIndex #-}
  inRange ((lowA, lowB), (highA, highB)) (a, b) = inRange (lowA, highA) a && inRange (lowB, highB) b
  {-# INLINE inRange #-}
