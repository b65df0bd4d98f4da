{-# LANGUAGE GHC2021, MagicHash, NoStarIsType, PatternSynonyms #-}
-- | Natural numbers as types, with their values as 'Natural's.
module GHC.TypeNats
  ( Nat, KnownNat (natSing), natVal, natVal', SomeNat (..), someNatVal, sameNat
  , type (<=), type (<=?), type (+), type (*), type (^), type (-), CmpNat, Div, Mod, Log2
  , {-# YIELDING #-}, Natural, SNat, pattern SNat, fromSNat, withSomeSNat, withKnownNat, cmpNat
  ) where

import Lazyvm.Literal
import Lazyvm.Representation (Proxy#)
import Numeric.Natural (Natural)

natVal' :: forall n. KnownNat n => Proxy# n -> Natural
natVal' n = natVal n

natVal :: forall n proxy. KnownNat n => proxy n -> Natural
natVal n = fromInteger (integerVal n)

someNatVal :: Natural -> SomeNat
someNatVal n = withSomeSNat n someNat

fromSNat :: SNat n -> Natural
fromSNat (UnsafeSNat n) = fromInteger n

withSomeSNat :: Natural -> (forall n. SNat n -> r) -> r
withSomeSNat n use = use (UnsafeSNat (toInteger n))
