{-# LANGUAGE GHC2021, GADTs, MagicHash, NoImplicitPrelude #-}
-- | Changes of type that nothing checks. Using a value as one of another kind stops the program
-- with a message; it cannot corrupt memory.
module Unsafe.Coerce
  ( unsafeCoerce, unsafeCoerce#
  , {-# YIELDING #-}, unsafeCoerceUnlifted, unsafeCoerceAddr, UnsafeEquality (..), unsafeEqualityProof
  ) where

import Lazyvm.Unboxed.Coerce

unsafeCoerceUnlifted, unsafeCoerceAddr :: a -> b
unsafeCoerceUnlifted x = unsafeCoerce x
unsafeCoerceAddr x = unsafeCoerce x

data UnsafeEquality a b where
  UnsafeRefl :: UnsafeEquality a a

unsafeEqualityProof :: forall a b. UnsafeEquality a b
unsafeEqualityProof = unsafeCoerce (UnsafeRefl :: UnsafeEquality a a)
