-- | Unbounded queues between threads.
module Control.Concurrent.Chan (Chan, newChan, writeChan, readChan, dupChan, getChanContents, writeList2Chan) where

import Control.Concurrent.MVar
import Lazyvm.Exception (mask_, onException)
import Lazyvm.Mutable (unsafeInterleaveIO)

-- | Where the next read happens, and the empty link that the next write fills.
data Chan a = Chan !(MVar (Link a)) !(MVar (Link a)) deriving Eq

-- | Filled once and never emptied, so that duplicates of a channel can share it.
type Link a = MVar (Item a)

data Item a = Item a !(Link a)

newChan :: IO (Chan a)
newChan = newEmptyMVar >>= \end -> Chan <$> newMVar end <*> newMVar end

writeChan :: Chan a -> a -> IO ()
writeChan (Chan _ back) x = mask_ $ do
  next <- newEmptyMVar
  end <- takeMVar back
  putMVar end $! Item x next
  putMVar back next

readChan :: Chan a -> IO a
readChan (Chan front _) = mask_ $ do
  link <- takeMVar front
  Item x next <- readMVar link `onException` putMVar front link
  x <$ putMVar front next

-- | A channel that starts empty, and gets all that is written to either from now on.
dupChan :: Chan a -> IO (Chan a)
dupChan (Chan _ back) = readMVar back >>= newMVar >>= \front -> return (Chan front back)

getChanContents :: Chan a -> IO [a]
getChanContents chan = unsafeInterleaveIO ((:) <$> readChan chan <*> getChanContents chan)

writeList2Chan :: Chan a -> [a] -> IO ()
writeList2Chan chan xs = mapM_ (writeChan chan) xs
