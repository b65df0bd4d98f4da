{-# LANGUAGE BangPatterns, CPP #-}
-- | Maps with Int keys, whose values are evaluated before they are stored.
module Data.IntMap.Strict
  ( module Data.IntMap.Strict, module Lazyvm.IntMap
  , {-# YIELDING #-}, takeWhileAntitone, dropWhileAntitone, spanAntitone, showTree, showTreeWith
  ) where

import Lazyvm.IntMap.Antitone
import Lazyvm.Removed (showTree, showTreeWith)

#define STORED(value) (!value)
#define PAIR(first, second) (!first, !second)
#include "../../Lazyvm/IntMap/Values.inc"
