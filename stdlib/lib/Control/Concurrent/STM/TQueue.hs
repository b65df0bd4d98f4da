-- | Unbounded transactional queues.
module Control.Concurrent.STM.TQueue
  ( TQueue, newTQueue, newTQueueIO, readTQueue, tryReadTQueue, flushTQueue, peekTQueue, tryPeekTQueue
  , writeTQueue, unGetTQueue, isEmptyTQueue
  ) where

import Control.Applicative (optional)
import Control.Concurrent.STM.TVar
import Control.Monad (unless)
import Control.Monad.STM

-- | The oldest items in order, and the newest in reverse.
data TQueue a = TQueue !(TVar [a]) !(TVar [a]) deriving Eq

newTQueue :: STM (TQueue a)
newTQueue = TQueue <$> newTVar [] <*> newTVar []

newTQueueIO :: IO (TQueue a)
newTQueueIO = TQueue <$> newTVarIO [] <*> newTVarIO []

writeTQueue, unGetTQueue :: TQueue a -> a -> STM ()
writeTQueue (TQueue _ back) x = modifyTVar' back (x :)
unGetTQueue (TQueue front _) x = modifyTVar' front (x :)

readTQueue, peekTQueue :: TQueue a -> STM a
readTQueue queue@(TQueue front back) = readTVar front >>= \oldest -> case oldest of
  x : rest -> x <$ writeTVar front rest
  [] -> do
    newest <- swapTVar back []
    check (not (null newest))
    writeTVar front (reverse newest)
    readTQueue queue
peekTQueue queue = readTQueue queue >>= \x -> x <$ unGetTQueue queue x

tryReadTQueue, tryPeekTQueue :: TQueue a -> STM (Maybe a)
tryReadTQueue = optional . readTQueue
tryPeekTQueue = optional . peekTQueue

flushTQueue :: TQueue a -> STM [a]
flushTQueue (TQueue front back) = do
  items <- (\oldest newest -> oldest ++ reverse newest) <$> readTVar front <*> readTVar back
  unless (null items) (writeTVar front [] >> writeTVar back [])
  return items

isEmptyTQueue :: TQueue a -> STM Bool
isEmptyTQueue (TQueue front back) = all null <$> mapM readTVar [front, back]
