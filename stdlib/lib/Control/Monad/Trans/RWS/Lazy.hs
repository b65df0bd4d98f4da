{-# LANGUAGE CPP, DeriveGeneric #-}
-- | The lazy transformer that adds an environment, an output and a state.
-- A step runs only when its results are needed.
module Control.Monad.Trans.RWS.Lazy where

#define MATCH ~
#include "Body.inc"
