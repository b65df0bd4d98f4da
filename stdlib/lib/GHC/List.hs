{-# LANGUAGE NoImplicitPrelude #-}
-- | The list functions of the Prelude, at the list type.
module GHC.List (module Lazyvm.List, map, (++), foldr, {-# YIELDING #-}, List, build, augment, foldr') where

import GHC.Base (List, augment, build, flip, foldr, map, (++))
import Lazyvm.List hiding (unfoldr)

foldr' :: (a -> b -> b) -> b -> [a] -> b
foldr' f z xs = foldl' (flip f) z (reverse xs)
