-- | Transactional queues whose writers wait while they are full.
module Control.Concurrent.STM.TBQueue
  ( TBQueue, newTBQueue, newTBQueueIO, readTBQueue, tryReadTBQueue, flushTBQueue, peekTBQueue, tryPeekTBQueue
  , writeTBQueue, unGetTBQueue, lengthTBQueue, isEmptyTBQueue, isFullTBQueue
  ) where

import Control.Applicative (optional)
import Control.Concurrent.STM.TQueue
import Control.Concurrent.STM.TVar
import Control.Monad (unless)
import Control.Monad.STM
import Numeric.Natural (Natural)

data TBQueue a = TBQueue { capacity :: !Natural, count :: !(TVar Natural), items :: !(TQueue a) } deriving Eq

newTBQueue :: Natural -> STM (TBQueue a)
newTBQueue limit = TBQueue limit <$> newTVar 0 <*> newTQueue

newTBQueueIO :: Natural -> IO (TBQueue a)
newTBQueueIO limit = TBQueue limit <$> newTVarIO 0 <*> newTQueueIO

reserve :: TBQueue a -> STM ()
reserve queue = isFullTBQueue queue >>= check . not >> modifyTVar' (count queue) (+ 1)

writeTBQueue, unGetTBQueue :: TBQueue a -> a -> STM ()
writeTBQueue queue x = reserve queue >> writeTQueue (items queue) x
unGetTBQueue queue x = reserve queue >> unGetTQueue (items queue) x

readTBQueue, peekTBQueue :: TBQueue a -> STM a
readTBQueue queue = readTQueue (items queue) <* modifyTVar' (count queue) (subtract 1)
peekTBQueue = peekTQueue . items

tryReadTBQueue, tryPeekTBQueue :: TBQueue a -> STM (Maybe a)
tryReadTBQueue = optional . readTBQueue
tryPeekTBQueue = optional . peekTBQueue

flushTBQueue :: TBQueue a -> STM [a]
flushTBQueue queue = do
  flushed <- flushTQueue (items queue)
  unless (null flushed) (writeTVar (count queue) 0)
  return flushed

lengthTBQueue :: TBQueue a -> STM Natural
lengthTBQueue = readTVar . count

isEmptyTBQueue, isFullTBQueue :: TBQueue a -> STM Bool
isEmptyTBQueue queue = (== 0) <$> lengthTBQueue queue
isFullTBQueue queue = (>= capacity queue) <$> lengthTBQueue queue
