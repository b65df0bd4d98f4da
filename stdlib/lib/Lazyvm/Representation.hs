{-# LANGUAGE GHC2021, DataKinds, MagicHash #-}
-- | The kinds by which GHC tells lifted types from unlifted ones. Every value here fits one word,
-- so they are all 'Type', and code that is polymorphic in them is simply polymorphic.
module Lazyvm.Representation where

import Lazyvm.Prim

data Levity = Lifted | Unlifted deriving (Show, Enum, Bounded)

data RuntimeRep
  = VecRep VecCount VecElem | TupleRep [RuntimeRep] | SumRep [RuntimeRep] | BoxedRep Levity
  | IntRep | Int8Rep | Int16Rep | Int32Rep | Int64Rep
  | WordRep | Word8Rep | Word16Rep | Word32Rep | Word64Rep
  | AddrRep | FloatRep | DoubleRep
  deriving Show

data VecCount = Vec2 | Vec4 | Vec8 | Vec16 | Vec32 | Vec64 deriving (Show, Enum, Bounded)

data VecElem
  = Int8ElemRep | Int16ElemRep | Int32ElemRep | Int64ElemRep
  | Word8ElemRep | Word16ElemRep | Word32ElemRep | Word64ElemRep | FloatElemRep | DoubleElemRep
  deriving (Show, Enum, Bounded)

data Multiplicity = One | Many

-- | No function is linear.
type FUN (m :: Multiplicity) = (->)

type List = []

type TYPE (r :: RuntimeRep) = Type
type CONSTRAINT (r :: RuntimeRep) = Constraint
type LiftedRep = 'BoxedRep 'Lifted
type UnliftedRep = 'BoxedRep 'Unlifted
type ZeroBitRep = 'TupleRep '[]
type UnliftedType = TYPE UnliftedRep
type ZeroBitType = TYPE ZeroBitRep

-- | An argument that carries only a type.
data Proxy# (a :: k) = NoValue

proxy# :: forall {k} (a :: k). Proxy# a
proxy# = NoValue
