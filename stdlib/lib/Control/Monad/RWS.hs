-- | Monads with an environment, an output and a state, in their lazy form.
module Control.Monad.RWS (module Export) where

import Control.Monad.RWS.Lazy as Export
