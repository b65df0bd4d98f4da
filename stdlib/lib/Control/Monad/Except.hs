-- | Monads with exceptions.
module Control.Monad.Except (module Export) where

import Control.Monad as Export
import Control.Monad.Error.Class as Export (MonadError (..), handleError, liftEither, mapError, modifyError, tryError, withError)
import Control.Monad.Fix as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.Except as Export
  (Except, ExceptT (..), mapExcept, mapExceptT, runExcept, runExceptT, withExcept, withExceptT)
