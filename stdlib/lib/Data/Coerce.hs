{-# LANGUAGE NoImplicitPrelude #-}
-- | Free conversions between types that differ only in newtypes.
module Data.Coerce (coerce, Coercible) where

import Lazyvm.Base
import Lazyvm.Prim
