-- | The meaning of @#name@.
module GHC.OverloadedLabels (IsLabel (..)) where

import Lazyvm.Magic
