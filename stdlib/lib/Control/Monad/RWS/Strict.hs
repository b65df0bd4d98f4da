-- | Strict monads with an environment, an output and a state.
module Control.Monad.RWS.Strict (module Export) where

import Control.Monad as Export
import Control.Monad.Fix as Export
import Control.Monad.RWS.Class as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.RWS.Strict as Export
  (RWS, RWST (..), evalRWS, evalRWST, execRWS, execRWST, mapRWS, mapRWST, runRWS, rws, withRWS, withRWST)
import Data.Monoid as Export
