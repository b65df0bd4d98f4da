-- | Lazy monads with an environment, an output and a state.
module Control.Monad.RWS.Lazy (module Export) where

import Control.Monad as Export
import Control.Monad.Fix as Export
import Control.Monad.RWS.Class as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.RWS.Lazy as Export
  (RWS, RWST (..), evalRWS, evalRWST, execRWS, execRWST, mapRWS, mapRWST, runRWS, rws, withRWS, withRWST)
import Data.Monoid as Export
