{-# LANGUAGE BangPatterns, CPP #-}
-- | Ordered maps, whose values are stored unevaluated.
module Data.Map.Lazy (module Data.Map.Lazy, module Lazyvm.Map) where

#define STORED(value) value
#include "../../Lazyvm/Map/Values.inc"
