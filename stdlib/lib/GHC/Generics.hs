-- | Data types as sums of products, for code that works on all of them.
module GHC.Generics (Generic, {-# YIELDING #-}, module Lazyvm.Generics) where

import Lazyvm.Generics
