-- | Selecting a field by its name.
module GHC.Records (HasField (..)) where

import Lazyvm.Magic
