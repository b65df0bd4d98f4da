-- | Threads, transactions, and hints about the order of evaluation.
module GHC.Conc
  ( module Lazyvm.Thread, module Lazyvm.Transaction
  , par, pseq, numCapabilities, getNumProcessors, numSparks, labelThread
  ) where

import GHC.Exts (lazy)
import Lazyvm.Thread
import Lazyvm.Transaction

infixr 0 `par`, `pseq`

-- | With one capability there is nothing to run a spark, so none is made.
par, pseq :: a -> b -> b
par _ y = y
pseq x y = x `seq` lazy y

numCapabilities :: Int
numCapabilities = 1

getNumProcessors, numSparks :: IO Int
getNumProcessors = return 1
numSparks = return 0

-- | Labels appear only in GHC's event log, which has no counterpart here.
labelThread :: ThreadId -> String -> IO ()
labelThread _ _ = return ()
