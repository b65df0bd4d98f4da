-- | The strict interface to ordered maps, with their constructors.
module Data.Map.Strict.Internal (Map (..), Size, module Export) where

import Data.Map.Internal (Map (..), Size)
import Data.Map.Merge.Strict as Export
import Data.Map.Strict as Export hiding (showTree, showTreeWith)
