{-# LANGUAGE ExplicitNamespaces #-}
-- | The order of types.
module Data.Type.Ord
  ( Compare, OrderingI (..), type (<=), type (<=?), type (>=), type (>=?), type (>), type (>?)
  , type (<), type (<?), Max, Min, OrdCond
  ) where

import Lazyvm.Literal
