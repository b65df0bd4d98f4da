-- | The transformer that adds an output, in its lazy form.
module Control.Monad.Trans.Writer (module Export) where

import Control.Monad.Trans.Writer.Lazy as Export
