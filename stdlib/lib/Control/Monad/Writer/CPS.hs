-- | Monads with an output that is kept evaluated.
module Control.Monad.Writer.CPS (module Export) where

import Control.Monad.Trans as Export
import Control.Monad.Trans.Writer.CPS as Export
  (Writer, WriterT, execWriter, execWriterT, mapWriter, mapWriterT, runWriter, runWriterT, writerT)
import Control.Monad.Writer.Class as Export
import Lazyvm.Transformer.Others ()
