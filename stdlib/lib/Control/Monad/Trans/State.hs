-- | The transformer that adds a state, in its lazy form.
module Control.Monad.Trans.State (module Export) where

import Control.Monad.Trans.State.Lazy as Export
