-- | Types whose ranges map onto offsets from zero.
module GHC.Ix (Ix (..), indexError) where

import Lazyvm.Ix
