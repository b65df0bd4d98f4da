{-# LANGUAGE BangPatterns, CPP #-}
-- | Ordered maps, whose values are evaluated before they are stored.
module Data.Map.Strict (module Data.Map.Strict, module Lazyvm.Map) where

#define STORED(value) (!value)
#include "../../Lazyvm/Map/Values.inc"
