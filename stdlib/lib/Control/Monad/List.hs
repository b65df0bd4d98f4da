-- | The deprecated list transformer.
module Control.Monad.List (module Export) where

import Control.Monad as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.List as Export (ListT (..), mapListT)
