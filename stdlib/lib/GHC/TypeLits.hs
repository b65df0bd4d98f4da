{-# LANGUAGE GHC2021, MagicHash, NoStarIsType, PatternSynonyms #-}
-- | Numbers, strings and characters as types, and type errors of a library's own.
module GHC.TypeLits
  ( Nat, Symbol, KnownNat (natSing), natVal, natVal', KnownSymbol (symbolSing), symbolVal, symbolVal'
  , SomeNat (..), SomeSymbol (..), someNatVal, someSymbolVal, sameNat, sameSymbol
  , type (<=), type (<=?), type (+), type (*), type (^), type (-), Div, Mod, Log2
  , AppendSymbol, CmpNat, CmpSymbol, TypeError, ErrorMessage (..)
  , {-# YIELDING #-}, Natural, KnownChar (charSing), charVal, charVal', SomeChar (..), someCharVal, sameChar
  , OrderingI (..), cmpNat, cmpSymbol, cmpChar, CmpChar, ConsSymbol, UnconsSymbol, CharToNat, NatToChar
  , SNat, SSymbol, SChar, pattern SNat, pattern SSymbol, pattern SChar, fromSNat, fromSSymbol, fromSChar
  , withSomeSNat, withSomeSSymbol, withSomeSChar, withKnownNat, withKnownSymbol, withKnownChar
  ) where

import Lazyvm.Literal
import Lazyvm.Representation (Proxy#)
import Numeric.Natural (Natural)

natVal' :: forall n. KnownNat n => Proxy# n -> Integer
natVal' n = integerVal n

symbolVal' :: forall s. KnownSymbol s => Proxy# s -> String
symbolVal' s = symbolVal s

charVal' :: forall c. KnownChar c => Proxy# c -> Char
charVal' c = charVal c

natVal :: forall n proxy. KnownNat n => proxy n -> Integer
natVal n = integerVal n

someNatVal :: Integer -> Maybe SomeNat
someNatVal n = withSomeSNat n (fmap someNat)

fromSNat :: SNat n -> Integer
fromSNat (UnsafeSNat n) = n

withSomeSNat :: Integer -> (forall n. Maybe (SNat n) -> r) -> r
withSomeSNat n use = use (if n < 0 then Nothing else Just (UnsafeSNat n))
