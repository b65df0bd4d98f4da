{-# LANGUAGE NoImplicitPrelude #-}
-- | Lets a function that splits a list run ahead of its consumer.
--
-- Note [Running ahead]
-- A lazy split costs three thunks for each cell: one for the rest and two selectors. Cells that are
-- evaluated already can be passed with none, since looking at them can neither fail nor take long.
-- A run is at most 'stride' cells, which bounds the stack and the work that may be wasted.
module Lazyvm.List.Ahead (stride, isEvaluated, startsEvaluated) where

import Lazyvm.Base

stride :: Int
stride = 24

-- | It may deny that a thunk has been evaluated, so both answers must lead to the same result.
foreign import prim "value.is_evaluated" isEvaluated :: a -> Bool

-- | Whether the first cell is evaluated, and its element too.
startsEvaluated :: [a] -> Bool
startsEvaluated xs = isEvaluated xs && case xs of
  [] -> True
  x : _ -> isEvaluated x
{-# INLINE startsEvaluated #-}
