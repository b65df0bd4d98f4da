-- | Semaphores in transactions. A waiting thread has no place in a queue.
module Control.Concurrent.STM.TSem (TSem, newTSem, waitTSem, signalTSem, signalTSemN) where

import Control.Concurrent.STM
import Numeric.Natural (Natural)

newtype TSem = TSem (TVar Integer)
  deriving Eq

newTSem :: Integer -> STM TSem
newTSem units = TSem <$> (newTVar $! units)

waitTSem, signalTSem :: TSem -> STM ()
waitTSem (TSem units) = readTVar units >>= \left -> check (left > 0) >> (writeTVar units $! left - 1)
signalTSem = signalTSemN 1

signalTSemN :: Natural -> TSem -> STM ()
signalTSemN count (TSem units) = modifyTVar' units (+ toInteger count)
