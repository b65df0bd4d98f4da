{-# LANGUAGE GHC2021, DataKinds, GADTs, TypeFamilies, UndecidableInstances #-}
-- | Proofs that two types are equal.
module Data.Type.Equality
  ( (:~:) (..), (:~~:) (..), type (~~), sym, trans, castWith, gcastWith, apply, inner, outer, TestEquality (..)
  , {-# YIELDING #-}, type (~), type (==)
  ) where

import Data.Kind (Type)
import Data.Type.Bool


infix 4 :~:, :~~:, ~~, ==

-- | The two sides may differ in kind.
class Wrapped a ~ Wrapped b => a ~~ b
instance Wrapped a ~ Wrapped b => a ~~ b

data Wrapped (a :: k)

type family (a :: k) == (b :: k) :: Bool where
  f a == g b = f == g && a == b
  a == a = 'True
  _ == _ = 'False

data (a :: k) :~: (b :: k) where
  Refl :: a :~: a

instance Eq (a :~: b) where
  _ == _ = True

instance Ord (a :~: b) where
  compare _ _ = EQ

instance Show (a :~: b) where
  show Refl = "Refl"

instance a ~ b => Read (a :~: b) where
  readsPrec _ = readsName "Refl" Refl

instance a ~ b => Bounded (a :~: b) where
  minBound = Refl
  maxBound = Refl

instance a ~ b => Enum (a :~: b) where
  toEnum n = onlyValue n Refl
  fromEnum Refl = 0

-- | The two sides may differ in kind.
type (:~~:) :: j -> k -> Type
data a :~~: b where
  HRefl :: a :~~: a

instance Eq (a :~~: b) where
  _ == _ = True

instance Ord (a :~~: b) where
  compare _ _ = EQ

instance Show (a :~~: b) where
  show HRefl = "HRefl"

instance a ~ b => Read (a :~~: b) where
  readsPrec _ = readsName "HRefl" HRefl

instance a ~ b => Bounded (a :~~: b) where
  minBound = HRefl
  maxBound = HRefl

instance a ~ b => Enum (a :~~: b) where
  toEnum n = onlyValue n HRefl
  fromEnum HRefl = 0

readsName :: String -> a -> ReadS a
readsName name x = readParen False (\input -> [(x, rest) | (token, rest) <- lex input, token == name])

onlyValue :: Int -> a -> a
onlyValue tag x = if tag == 0 then x else errorWithoutStackTrace "Data.Type.Equality.toEnum: bad argument"

apply :: f :~: g -> a :~: b -> f a :~: g b
apply Refl Refl = Refl

inner :: f a :~: g b -> a :~: b
inner Refl = Refl

outer :: f a :~: g b -> f :~: g
outer Refl = Refl

sym :: a :~: b -> b :~: a
sym Refl = Refl

trans :: a :~: b -> b :~: c -> a :~: c
trans Refl Refl = Refl

castWith :: a :~: b -> a -> b
castWith Refl x = x

gcastWith :: a :~: b -> ((a ~ b) => r) -> r
gcastWith Refl x = x

class TestEquality f where
  testEquality :: f a -> f b -> Maybe (a :~: b)

instance TestEquality ((:~:) a) where
  testEquality Refl Refl = Just Refl

instance TestEquality ((:~~:) a) where
  testEquality HRefl HRefl = Just Refl
