{-# LANGUAGE CPP, DeriveGeneric #-}
-- | The strict transformer that adds an output.
-- Steps run in order, though the values they pass stay lazy.
module Control.Monad.Trans.Writer.Strict where

#define MATCH
#include "Body.inc"
