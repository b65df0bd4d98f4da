-- | Ordered maps, with the lazy interface.
module Data.Map (module Data.Map.Lazy, {-# YIELDING #-}, module Lazyvm.Removed) where

import Data.Map.Lazy
import Lazyvm.Removed
