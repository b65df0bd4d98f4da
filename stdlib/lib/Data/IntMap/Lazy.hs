{-# LANGUAGE BangPatterns, CPP #-}
-- | Maps with Int keys, whose values are stored unevaluated.
module Data.IntMap.Lazy
  ( module Data.IntMap.Lazy, module Lazyvm.IntMap
  , {-# YIELDING #-}, takeWhileAntitone, dropWhileAntitone, spanAntitone, showTree, showTreeWith
  ) where

import Lazyvm.IntMap.Antitone
import Lazyvm.Removed (showTree, showTreeWith)

#define STORED(value) value
#define PAIR(first, second) ~(first, second)
#include "../../Lazyvm/IntMap/Values.inc"
