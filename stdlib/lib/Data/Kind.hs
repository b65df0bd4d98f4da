{-# LANGUAGE NoImplicitPrelude #-}
-- | The kinds of types and of constraints.
module Data.Kind (Type, Constraint, {-# YIELDING #-}, FUN) where

import Lazyvm.Prim
import Lazyvm.Representation (FUN)
