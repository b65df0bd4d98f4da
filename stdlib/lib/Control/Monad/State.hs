-- | Monads with a state, in their lazy form.
module Control.Monad.State (module Export) where

import Control.Monad.State.Lazy as Export
