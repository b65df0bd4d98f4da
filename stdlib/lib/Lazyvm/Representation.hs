{-# LANGUAGE GHC2021, DataKinds, MagicHash #-}
-- | The kinds by which GHC tells lifted types from unlifted ones. Every value here fits one word,
-- so they are all 'Type', and code that is polymorphic in them is simply polymorphic.
module Lazyvm.Representation where

import Lazyvm.Prim

data Levity = Lifted | Unlifted

data RuntimeRep
  = TupleRep [RuntimeRep] | SumRep [RuntimeRep] | BoxedRep Levity
  | IntRep | Int8Rep | Int16Rep | Int32Rep | Int64Rep
  | WordRep | Word8Rep | Word16Rep | Word32Rep | Word64Rep
  | AddrRep | FloatRep | DoubleRep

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
