-- | Another name for Data.Array.Storable, which has nothing unsafe.
module Data.Array.Storable.Safe (module Data.Array.Storable) where

import Data.Array.Storable
