-- | The monad, and the transformer, with no effect.
module Control.Monad.Identity (module Export) where

import Control.Monad as Export
import Control.Monad.Fix as Export
import Control.Monad.Trans.Identity as Export
import Data.Functor.Identity as Export
