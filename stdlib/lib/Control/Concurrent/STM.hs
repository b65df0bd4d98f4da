-- | Transactions, and the variables, channels and arrays that they work on.
module Control.Concurrent.STM (module All) where

import Control.Concurrent.STM.TArray as All
import Control.Concurrent.STM.TBQueue as All
import Control.Concurrent.STM.TChan as All
import Control.Concurrent.STM.TMVar as All
import Control.Concurrent.STM.TQueue as All
import Control.Concurrent.STM.TVar as All
import Control.Monad.STM as All
