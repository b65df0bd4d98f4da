-- | Transactional channels, which several readers can follow at their own pace.
module Control.Concurrent.STM.TChan
  ( TChan, newTChan, newTChanIO, newBroadcastTChan, newBroadcastTChanIO, dupTChan, cloneTChan
  , readTChan, tryReadTChan, peekTChan, tryPeekTChan, writeTChan, unGetTChan, isEmptyTChan
  ) where

import Control.Applicative (optional)
import Control.Concurrent.STM.TVar
import Control.Monad.STM
import Lazyvm.Transaction (unsafeIOToSTM)

-- | A place in the stream of items.
type Place a = TVar (Link a)

data Link a = End | Item a !(Place a)

-- | Where this reader is, and where all the duplicates write.
data TChan a = TChan !(TVar (Place a)) !(TVar (Place a)) deriving Eq

newTChanIO, newBroadcastTChanIO :: IO (TChan a)
newTChanIO = newTVarIO End >>= \end -> TChan <$> newTVarIO end <*> newTVarIO end
newBroadcastTChanIO = TChan <$> newTVarIO unreadable <*> (newTVarIO End >>= newTVarIO)
  where unreadable = errorWithoutStackTrace "reading from a TChan created by newBroadcastTChan; use dupTChan first"

newTChan, newBroadcastTChan :: STM (TChan a)
newTChan = unsafeIOToSTM newTChanIO
newBroadcastTChan = unsafeIOToSTM newBroadcastTChanIO

dupTChan, cloneTChan :: TChan a -> STM (TChan a)
dupTChan (TChan _ writer) = (`TChan` writer) <$> (readTVar writer >>= newTVar)
cloneTChan (TChan reader writer) = (`TChan` writer) <$> (readTVar reader >>= newTVar)

writeTChan, unGetTChan :: TChan a -> a -> STM ()
writeTChan (TChan _ writer) x = do
  end <- newTVar End
  place <- swapTVar writer end
  writeTVar place $! Item x end
unGetTChan (TChan reader _) x = readTVar reader >>= newTVar . Item x >>= writeTVar reader

withNext :: TChan a -> (a -> Place a -> STM b) -> STM b
withNext (TChan reader _) use = readTVar reader >>= readTVar >>= \link -> case link of
  End -> retry
  Item x rest -> use x rest

readTChan, peekTChan :: TChan a -> STM a
readTChan channel@(TChan reader _) = withNext channel (\x rest -> x <$ writeTVar reader rest)
peekTChan channel = withNext channel (\x _ -> return x)

tryReadTChan, tryPeekTChan :: TChan a -> STM (Maybe a)
tryReadTChan = optional . readTChan
tryPeekTChan = optional . peekTChan

isEmptyTChan :: TChan a -> STM Bool
isEmptyTChan channel = null <$> tryPeekTChan channel
