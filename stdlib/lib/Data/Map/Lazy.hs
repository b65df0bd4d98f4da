{-# LANGUAGE BangPatterns, CPP #-}
-- | Ordered maps, whose values are stored unevaluated.
module Data.Map.Lazy
  ( module Data.Map.Lazy, module Lazyvm.Map
  , {-# YIELDING #-}, fromArgSet, showTree, showTreeWith
  ) where

import Lazyvm.Removed (showTree, showTreeWith)

#define STORED(value) value
#include "../../Lazyvm/Map/Values.inc"
