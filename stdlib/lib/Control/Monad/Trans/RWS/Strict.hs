{-# LANGUAGE CPP, DeriveGeneric #-}
-- | The strict transformer that adds an environment, an output and a state.
-- Steps run in order, though the values they pass stay lazy.
module Control.Monad.Trans.RWS.Strict where

#define MATCH
#include "Body.inc"
