{-# LANGUAGE CPP #-}
-- | The strict transformer that adds a state.
-- Steps run in order, though the values they pass stay lazy.
module Control.Monad.Trans.State.Strict where

#define MATCH
#include "Body.inc"
