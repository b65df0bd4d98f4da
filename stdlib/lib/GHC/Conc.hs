-- | Threads, transactions, and hints about the order of evaluation.
module GHC.Conc
  ( module GHC.Conc.Sync
  , {-# YIELDING #-}, threadWaitRead, threadWaitWrite, threadWaitReadSTM, threadWaitWriteSTM, closeFdWith
  ) where

import GHC.Conc.Sync hiding (modifyMVar_, showThreadId)
import Lazyvm.IO.Descriptor
