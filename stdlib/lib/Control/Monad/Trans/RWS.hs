-- | The transformer that adds an environment, an output and a state, in its lazy form.
module Control.Monad.Trans.RWS (module Export) where

import Control.Monad.Trans.RWS.Lazy as Export
