-- | Monads with first-class continuations.
module Control.Monad.Cont
  ( module Export
  , {-# YIELDING #-}, evalCont, evalContT
  ) where

import Control.Monad as Export
import Control.Monad.Cont.Class as Export
import Control.Monad.Trans as Export
import Control.Monad.Trans.Cont (evalCont, evalContT)
import Control.Monad.Trans.Cont as Export (Cont, ContT (..), cont, mapCont, mapContT, runCont, withCont, withContT)
