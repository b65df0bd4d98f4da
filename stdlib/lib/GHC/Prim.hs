{-# LANGUAGE NoImplicitPrelude #-}
-- | GHC's primitive operations on numbers and literal addresses.
module GHC.Prim (module Lazyvm.Unboxed, RealWorld, coerce, seq) where

import Lazyvm.Base (coerce, seq)
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Unboxed
