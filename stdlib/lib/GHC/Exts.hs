{-# LANGUAGE GHC2021, MagicHash #-}
-- | GHC's extensions to the library: unboxed numbers, advice to the optimiser, and the list
-- functions of its comprehensions.
module GHC.Exts
  ( module GHC.Prim, Any, Coercible, Constraint, IsString (..), Down (..), SPEC (..)
  , build, augment, inline, noinline, lazy, oneShot
  , sortWith, groupWith, the, maxTupleSize
  , {-# YIELDING #-}, Ptr (..), FunPtr (..), atomicModifyMutVar#
  , IsList (..), Symbol, WithDict (..), module Lazyvm.Representation, type (~), type (~~)
  , SpecConstrAnnotation (..), considerAccessible, reallyUnsafePtrEquality, unsafePtrEquality#, currentCallStack
  ) where

import Data.List (groupBy, sortBy)
import Data.Ord (Down (..), comparing)
import GHC.Magic
import GHC.Prim
import GHC.Ptr (FunPtr (..), Ptr (..))
import GHC.Stack (currentCallStack)
import GHC.Types (Any, SPEC (..), type (~~))
import Lazyvm.Base (IsString (..), augment, build)
import Lazyvm.IsList
import Lazyvm.Literal (Symbol, WithDict (..))
import Lazyvm.Prim
import Lazyvm.Representation hiding (NoValue)
import Lazyvm.Unboxed.State (atomicModifyMutVar#)

-- | For an @ANN@ pragma, which has no effect here.
data SpecConstrAnnotation = NoSpecConstr | ForceSpecConstr deriving Eq

-- | Hides from the check of patterns that a guard always holds.
considerAccessible :: Bool
considerAccessible = True

reallyUnsafePtrEquality :: a -> a -> Int#
reallyUnsafePtrEquality x y = reallyUnsafePtrEquality# x y

unsafePtrEquality# :: a -> a -> Int#
unsafePtrEquality# x y = x `seq` y `seq` reallyUnsafePtrEquality# x y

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
