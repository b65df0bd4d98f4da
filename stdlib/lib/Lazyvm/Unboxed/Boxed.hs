{-# LANGUAGE MagicHash, PatternSynonyms, ViewPatterns #-}
-- | GHC's constructors of boxed arrays, which have one more field than ours of the same names.
module Lazyvm.Unboxed.Boxed (pattern Array, pattern STArray) where

import Lazyvm.Array (Array, STArray, Slots, slotCount)
import qualified Lazyvm.Array as Boxed
import Lazyvm.Unboxed

pattern Array :: i -> i -> Int -> Array# e -> Array i e
pattern Array low high count slots <- Boxed.Array low high (counted -> (count, slots))
  where Array low high _ slots = Boxed.Array low high (unsafeCoerce# slots)

pattern STArray :: i -> i -> Int -> MutableArray# s e -> STArray s i e
pattern STArray low high count slots <- Boxed.STArray low high (counted -> (count, slots))
  where STArray low high _ slots = Boxed.STArray low high (unsafeCoerce# slots)

counted :: Slots e -> (Int, array)
counted slots = (slotCount slots, unsafeCoerce# slots)
