{-# LANGUAGE CPP, DeriveGeneric #-}
-- | The lazy transformer that adds an output.
-- A step runs only when its results are needed.
module Control.Monad.Trans.Writer.Lazy where

#define MATCH ~
#include "Body.inc"
