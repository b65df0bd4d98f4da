{-# LANGUAGE NoImplicitPrelude #-}
-- | Control.Exception without its lists of handlers.
module Control.Exception.Base (module Control.Exception) where

import Control.Exception hiding (Handler (..), allowInterrupt, catches, interruptible)
