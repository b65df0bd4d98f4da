{-# LANGUAGE GHC2021, AllowAmbiguousTypes, DataKinds, FunctionalDependencies #-}
-- | The classes behind implicit parameters, labels and field selection. The compiler solves all
-- but 'IsLabel'.
module Lazyvm.Magic (IP (..), HasField (..), IsLabel (..)) where

import Lazyvm.Literal (Symbol)

-- | The constraint @?name :: a@.
class IP (name :: Symbol) a | name -> a where
  ip :: a

class HasField name record a | name record -> a where
  getField :: record -> a

class IsLabel (name :: Symbol) a where
  fromLabel :: a
