{-# LANGUAGE CPP, DeriveGeneric #-}
-- | The lazy transformer that adds a state.
-- A step runs only when its results are needed.
module Control.Monad.Trans.State.Lazy
  ( StateT (..), State, runState, evalState, execState, evalStateT, execStateT, mapState, mapStateT, withState, withStateT
  , state, get, gets, put, modify, modify', liftCallCC, liftCallCC', liftCatch, liftListen, liftPass
  , {-# YIELDING #-}, modifyM
  ) where

#define MATCH ~
#include "Body.inc"
