-- | Monads with an environment.
module Control.Monad.Reader (module Export) where

import Control.Monad as Export
import Control.Monad.Fix as Export
import Control.Monad.Reader.Class as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.Reader as Export
  (Reader, ReaderT (..), mapReader, mapReaderT, runReader, withReader, withReaderT)
