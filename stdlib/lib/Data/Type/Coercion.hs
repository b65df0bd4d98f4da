{-# LANGUAGE GHC2021, GADTs #-}
-- | Proofs that two types have one representation.
module Data.Type.Coercion (Coercion (..), coerceWith, gcoerceWith, sym, trans, repr, TestCoercion (..)) where

import Data.Coerce
import Data.Type.Equality (TestEquality (..), (:~:) (..), (:~~:) (..))
import Lazyvm.Literal (SChar, SNat, SSymbol)

data Coercion a b = Coercible a b => Coercion

deriving instance Eq (Coercion a b)
deriving instance Ord (Coercion a b)
deriving instance Show (Coercion a b)

instance Coercible a b => Read (Coercion a b) where
  readsPrec _ = readParen False (\input -> [(Coercion, rest) | ("Coercion", rest) <- lex input])

instance Coercible a b => Bounded (Coercion a b) where
  minBound = Coercion
  maxBound = Coercion

instance Coercible a b => Enum (Coercion a b) where
  toEnum tag = if tag == 0 then Coercion else errorWithoutStackTrace "Data.Type.Coercion.toEnum: bad argument"
  fromEnum Coercion = 0

coerceWith :: Coercion a b -> a -> b
coerceWith Coercion x = coerce x

gcoerceWith :: Coercion a b -> (Coercible a b => r) -> r
gcoerceWith Coercion x = x

sym :: Coercion a b -> Coercion b a
sym Coercion = Coercion

trans :: Coercion a b -> Coercion b c -> Coercion a c
trans Coercion Coercion = Coercion

repr :: a :~: b -> Coercion a b
repr Refl = Coercion

class TestCoercion f where
  testCoercion :: f a -> f b -> Maybe (Coercion a b)

instance TestCoercion ((:~:) a) where
  testCoercion Refl Refl = Just Coercion

instance TestCoercion (Coercion a) where
  testCoercion Coercion Coercion = Just Coercion

instance TestCoercion ((:~~:) a) where testCoercion a b = fmap repr (testEquality a b)
instance TestCoercion SNat where testCoercion a b = fmap repr (testEquality a b)
instance TestCoercion SSymbol where testCoercion a b = fmap repr (testEquality a b)
instance TestCoercion SChar where testCoercion a b = fmap repr (testEquality a b)
