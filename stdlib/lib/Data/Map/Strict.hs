{-# LANGUAGE BangPatterns, CPP #-}
-- | Ordered maps, whose values are evaluated before they are stored.
module Data.Map.Strict
  ( module Data.Map.Strict, module Lazyvm.Map
  , {-# YIELDING #-}, fromArgSet, showTree, showTreeWith
  ) where

import Lazyvm.Removed (showTree, showTreeWith)

#define STORED(value) (!value)
#include "../../Lazyvm/Map/Values.inc"
