-- | Transactions over shared variables.
module Control.Monad.STM (STM, atomically, retry, orElse, check, throwSTM, catchSTM) where

import Lazyvm.Transaction

check :: Bool -> STM ()
check holds = if holds then return () else retry
