{-# LANGUAGE BangPatterns, CPP #-}
-- | Merging two ordered maps, with tactics that store new values evaluated.
module Data.Map.Merge.Strict
  ( module Data.Map.Merge.Strict, merge, mergeA
  , WhenMissing, WhenMatched, SimpleWhenMissing, SimpleWhenMatched, runWhenMissing, runWhenMatched
  , dropMissing, preserveMissing, filterMissing, filterAMissing
  , preserveMissing'
  ) where

#define STORED(value) (!value)
#include "../../../Lazyvm/Merge/Values.inc"
