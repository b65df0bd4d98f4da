{-# LANGUAGE DataKinds, FlexibleContexts, FlexibleInstances, KindSignatures, UndecidableInstances #-}
-- | Names that the maps once had. A use of one is a type error that says what to write now.
module Lazyvm.Removed (fold, foldWithKey, insertWith', insertWithKey', insertLookupWithKey', showTree, showTreeWith) where

import GHC.TypeLits

class Removed (advice :: Symbol)

instance TypeError ('Text advice) => Removed advice

removed :: a
removed = errorWithoutStackTrace "a function that containers no longer has"

fold :: Removed "`fold` is gone from the maps: use `foldr`" => a
fold = removed

foldWithKey :: Removed "`foldWithKey` is gone: use `foldrWithKey`" => a
foldWithKey = removed

insertWith', insertWithKey', insertLookupWithKey'
  :: Removed "this function is gone: use the one without a prime from the `Strict` module" => a
insertWith' = removed
insertWithKey' = removed
insertLookupWithKey' = removed

showTree, showTreeWith :: Removed "this function has moved to the map's `Internal.Debug` module" => a
showTree = removed
showTreeWith = removed
