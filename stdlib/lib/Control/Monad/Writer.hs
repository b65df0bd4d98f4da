-- | Monads with an output, in their lazy form.
module Control.Monad.Writer (module Export) where

import Control.Monad.Writer.Lazy as Export
