{-# LANGUAGE CPP #-}
-- | The lazy transformer that adds a state.
-- A step runs only when its results are needed.
module Control.Monad.Trans.State.Lazy where

#define MATCH ~
#include "Body.inc"
