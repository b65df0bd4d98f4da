{-# LANGUAGE RankNTypes #-}
-- | Threads, and the ways in which they wait for each other.
--
-- No thread is bound to one of the host's, as in a program that GHC links without @-threaded@.
module Control.Concurrent
  ( module Lazyvm.Thread, forkFinally
  , module Control.Concurrent.MVar, module Control.Concurrent.Chan
  , module Control.Concurrent.QSem, module Control.Concurrent.QSemN
  , rtsSupportsBoundThreads, forkOS, forkOSWithUnmask, isCurrentThreadBound, runInBoundThread, runInUnboundThread
  , {-# YIELDING #-}, threadWaitRead, threadWaitWrite, threadWaitReadSTM, threadWaitWriteSTM
  ) where

import Control.Concurrent.Chan
import Control.Concurrent.MVar
import Control.Concurrent.QSem
import Control.Concurrent.QSemN
import Lazyvm.Exception (SomeException, mask, try)
import Lazyvm.IO.Descriptor
import Lazyvm.Thread

forkFinally :: IO a -> (Either SomeException a -> IO ()) -> IO ThreadId
forkFinally action finish = mask (\restore -> forkIO (try (restore action) >>= finish))

rtsSupportsBoundThreads :: Bool
rtsSupportsBoundThreads = False

isCurrentThreadBound :: IO Bool
isCurrentThreadBound = return False

-- | With no foreign calls, nothing can tell an ordinary thread from a bound one.
forkOS :: IO () -> IO ThreadId
forkOS action = forkIO action

forkOSWithUnmask :: ((forall a. IO a -> IO a) -> IO ()) -> IO ThreadId
forkOSWithUnmask body = forkIOWithUnmask body

runInBoundThread, runInUnboundThread :: IO a -> IO a
runInBoundThread action = action
runInUnboundThread action = action
