-- | The deprecated forerunner of Control.Monad.Except.
module Control.Monad.Error (module Export) where

import Control.Monad as Export
import Control.Monad.Error.Class as Export (Error (..), MonadError (..))
import Control.Monad.Fix as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.Error as Export (ErrorT (..), mapErrorT)
