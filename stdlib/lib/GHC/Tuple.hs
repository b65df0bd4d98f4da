-- | Tuples.
module GHC.Tuple (Solo (..), getSolo) where

import Data.Tuple
