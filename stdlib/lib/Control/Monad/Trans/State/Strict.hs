{-# LANGUAGE CPP, DeriveGeneric #-}
-- | The strict transformer that adds a state.
-- Steps run in order, though the values they pass stay lazy.
module Control.Monad.Trans.State.Strict
  ( StateT (..), State, runState, evalState, execState, evalStateT, execStateT, mapState, mapStateT, withState, withStateT
  , state, get, gets, put, modify, modify', liftCallCC, liftCallCC', liftCatch, liftListen, liftPass
  , {-# YIELDING #-}, modifyM
  ) where

#define MATCH
#include "Body.inc"
