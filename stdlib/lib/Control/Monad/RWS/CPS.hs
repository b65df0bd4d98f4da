-- | Monads with an environment, a state, and an output that is kept evaluated.
module Control.Monad.RWS.CPS (module Export) where

import Control.Monad.RWS.Class as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.RWS.CPS as Export
  (RWS, RWST, evalRWS, evalRWST, execRWS, execRWST, mapRWS, mapRWST, runRWS, runRWST, rws, rwsT, withRWS, withRWST)
import Lazyvm.Transformer.Others ()
