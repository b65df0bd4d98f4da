-- | Strict monads with an output.
module Control.Monad.Writer.Strict (module Export) where

import Control.Monad as Export
import Control.Monad.Fix as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.Writer.Strict as Export
  (Writer, WriterT (..), execWriter, execWriterT, mapWriter, mapWriterT, runWriter)
import Control.Monad.Writer.Class as Export
import Data.Monoid as Export
