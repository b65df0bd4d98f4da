{-# LANGUAGE BangPatterns, CPP #-}
-- | Merging two ordered maps, with tactics that store new values unevaluated.
module Data.Map.Merge.Lazy
  ( module Data.Map.Merge.Lazy, merge, mergeA
  , WhenMissing, WhenMatched, SimpleWhenMissing, SimpleWhenMatched, runWhenMissing, runWhenMatched
  , dropMissing, preserveMissing, filterMissing, filterAMissing
  , lmapWhenMissing, contramapFirstWhenMatched, contramapSecondWhenMatched
  ) where

#define STORED(value) value
#include "../../../Lazyvm/Merge/Values.inc"
