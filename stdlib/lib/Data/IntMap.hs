-- | Maps with Int keys, with the lazy interface.
module Data.IntMap (module Data.IntMap.Lazy, {-# YIELDING #-}, module Lazyvm.Removed) where

import Data.IntMap.Lazy
import Lazyvm.Removed hiding (insertLookupWithKey')
