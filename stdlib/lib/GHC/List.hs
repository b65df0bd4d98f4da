{-# LANGUAGE NoImplicitPrelude #-}
-- | The list functions of the Prelude, at the list type.
module GHC.List (module Lazyvm.List, map, (++), foldr) where

import GHC.Base (foldr, map, (++))
import Lazyvm.List hiding (unfoldr)
