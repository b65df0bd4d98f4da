{-# LANGUAGE GHC2021, MagicHash, TypeFamilies #-}
-- | GHC's extensions to the library: unboxed numbers, advice to the optimiser, and the list
-- functions of its comprehensions.
module GHC.Exts
  ( module GHC.Prim, Any, Coercible, Constraint, IsString (..), Down (..), SPEC (..)
  , build, augment, inline, noinline, lazy, oneShot
  , sortWith, groupWith, the, maxTupleSize
  , {-# YIELDING #-}, Ptr (..), FunPtr (..), atomicModifyMutVar#
  , IsList (..), Symbol, WithDict (..), module Lazyvm.Representation
  ) where

import Data.List (groupBy, sortBy)
import Data.Ord (Down (..), comparing)
import GHC.Prim
import GHC.Ptr (FunPtr (..), Ptr (..))
import Lazyvm.Base (IsString (..), augment, build, oneShot)
import Lazyvm.IsList
import Lazyvm.Literal (Symbol, WithDict (..))
import Lazyvm.Prim
import Lazyvm.Representation hiding (NoValue)
import Lazyvm.Unboxed.State (atomicModifyMutVar#)

-- | A type of every kind, to which any value can be coerced and back.
type family Any :: k where {}

-- | An argument that asks GHC to specialise a loop. It has no effect here.
data SPEC = SPEC | SPEC2

inline, noinline, lazy :: a -> a
inline x = x
noinline x = x
lazy x = x
{-# NOINLINE noinline #-}
{-# NOINLINE lazy #-}

sortWith :: Ord b => (a -> b) -> [a] -> [a]
sortWith key = sortBy (comparing key)

-- | Sorts by a key, and groups the elements whose keys are equal.
groupWith :: Ord b => (a -> b) -> [a] -> [[a]]
groupWith key = groupBy (\x y -> key x == key y) . sortWith key

-- | The element of a list whose elements are all equal.
the :: Eq a => [a] -> a
the [] = errorWithoutStackTrace "GHC.Exts.the: empty list"
the (x : xs)
  | all (== x) xs = x
  | otherwise = errorWithoutStackTrace "GHC.Exts.the: non-identical list"

maxTupleSize :: Int
maxTupleSize = 62
