-- | Lazy monads with a state.
module Control.Monad.State.Lazy (module Export) where

import Control.Monad as Export
import Control.Monad.Fix as Export
import Control.Monad.State.Class as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.State.Lazy as Export
  ( State, StateT (..), evalState, evalStateT, execState, execStateT, mapState, mapStateT, runState
  , withState, withStateT )
