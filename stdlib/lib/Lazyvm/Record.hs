{-# LANGUAGE BangPatterns, FlexibleContexts, NoImplicitPrelude, UndecidableInstances #-}
-- | Tagged records whose shape the compiler does not know, and the instances of those whose shape
-- it does. For their layout, see Note [Tagged records].
module Lazyvm.Record
  ( fieldAt, selectField, replaceField, setField, removeField
  , Fields, EqualFields (..), CompareFields (..), ShowFields (..), tied
  ) where

import Lazyvm.Base
import Lazyvm.Bytes
import Lazyvm.Mutable (runST)
import Lazyvm.Show

-- | Any record.
data Fields a

-- | The keys, and their digest.
data Shape = Shape !Bytes !Int

foreign import prim "con.field" rawField :: Fields a -> Int -> b
foreign import prim "con.replace" replaceAt :: Fields a -> Int -> b -> Fields a
foreign import prim "con.insert" insertAt :: Fields a -> Int -> b -> Int -> Fields a
foreign import prim "con.remove" removeAt :: Fields a -> Int -> Int -> Fields a

fieldAt :: Fields a -> Int -> b
fieldAt record place = rawField record place
{-# INLINE fieldAt #-}

fieldCount :: Bytes -> Int
fieldCount keys = bytesLength keys `shrInt` 3

-- | How many of the keys are less than this one.
rank :: Bytes -> Int -> Int
rank keys !key = go 0 (fieldCount keys)
  where
    go low high
      | low >= high = low
      | found == key = middle
      | found < key = go (middle + 1) high
      | otherwise = go low middle
      where
        middle = (low + high) `shrInt` 1
        found = index64 keys (8 * middle)
{-# INLINE rank #-}

-- The next four keep their names until the program is linked. See Note [Shapes of a program].
{-# NOINLINE selectField #-}
{-# NOINLINE replaceField #-}
{-# NOINLINE setField #-}
{-# NOINLINE removeField #-}

selectField :: Int -> Fields a -> b
selectField key record = case rawField record 0 of
  Shape keys _ -> rawField record (rank keys key + 1)

replaceField :: Int -> b -> Fields a -> Fields a
replaceField key value record = case rawField record 0 of
  Shape keys _ -> replaceAt record (rank keys key + 1) value

-- | Adds a field, or replaces the one with that key.
setField :: Int -> b -> Fields a -> Fields a
setField key value record = case rawField record 0 of
  Shape keys digest
    | index < fieldCount keys && index64 keys (8 * index) == key -> replaceAt record (index + 1) value
    | fieldCount keys == 2046 -> errorWithoutStackTrace "this record would have more than the limit of 2046 fields"
    | otherwise -> reshape (withKey keys index key) (xorInt digest key) (insertAt record (index + 1) value)
    where index = rank keys key

removeField :: Int -> Fields a -> Fields a
removeField key record = case rawField record 0 of
  Shape keys digest -> reshape (withoutKey keys index) (xorInt digest key) (removeAt record (index + 1))
    where index = rank keys key

-- | Gives a record its description. The function makes it, from its tag.
reshape :: Bytes -> Int -> (Int -> Fields a) -> Fields a
reshape keys digest make = let !shape = Shape keys digest in replaceAt (make (andInt digest 255)) 0 shape
{-# INLINE reshape #-}

withKey :: Bytes -> Int -> Int -> Bytes
withKey keys index key = runST $ do
  longer <- allocate (8 * fieldCount keys + 8)
  copyBytes keys 0 longer 0 (8 * index)
  write64 longer (8 * index) key
  copyBytes keys (8 * index) longer (8 * index + 8) (8 * (fieldCount keys - index))
  return longer

withoutKey :: Bytes -> Int -> Bytes
withoutKey keys index = runST $ do
  shorter <- allocate (8 * fieldCount keys - 8)
  copyBytes keys 0 shorter 0 (8 * index)
  copyBytes keys (8 * index + 8) shorter (8 * index) (8 * (fieldCount keys - index - 1))
  return shorter

-- The compiler makes every dictionary of these three classes.

class EqualFields a where
  equalFields :: Fields a -> Fields a -> Bool

class CompareFields a where
  compareFields :: Fields a -> Fields a -> Ordering

class ShowFields a where
  showFields :: Fields a -> [(String, ShowS)]

instance EqualFields a => Eq (Fields a) where
  (==) = equalFields

instance (Eq (Fields a), CompareFields a) => Ord (Fields a) where
  compare = compareFields

instance ShowFields a => Show (Fields a) where
  showsPrec _ record = case showFields record of
    [] -> showString "(|)"
    first : others -> showChar '(' . field first . rest others
    where
      field (label, value) = showString label . showString " = " . value
      rest [] = showChar ')'
      rest (next : others) = showString ", " . field next . rest others

tied :: Ordering
tied = EQ
