{-# LANGUAGE NoImplicitPrelude #-}
-- | Structures that fold to a summary.
module Data.Foldable (module Lazyvm.Foldable) where

import Lazyvm.Foldable
