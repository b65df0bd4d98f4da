{-# LANGUAGE RankNTypes #-}
-- | Green threads. They all take turns on one capability.
module Lazyvm.Thread
  ( ThreadId, myThreadId, forkIO, forkIOWithUnmask, forkOn, forkOnWithUnmask, killThread, throwTo, yield, threadDelay
  , getNumCapabilities, setNumCapabilities, threadCapability, mkWeakThreadId
  ) where

import Lazyvm.Exception
import Lazyvm.IO.Handle (threadDelay)
import Lazyvm.Mutable (IORef)
import Lazyvm.Top (reportUncaught)
import System.Mem.Weak

foreign import prim "thread.fork" forkBare :: IO () -> IO Int
foreign import prim "thread.self" myNumber :: IO Int
foreign import prim "thread.handle" threadHandle :: Int -> IO (IORef Int)
foreign import prim "thread.yield" yield :: IO ()

threadId :: Int -> IO ThreadId
threadId number = threadHandle number >>= \ref -> return $! ThreadId number ref

myThreadId :: IO ThreadId
myThreadId = myNumber >>= threadId

forkIO :: IO () -> IO ThreadId
forkIO action = forkBare (catchRaised action lastResort) >>= threadId

-- | Reports why a thread ended, unless it was killed or could never have gone on.
lastResort :: Raised -> IO ()
lastResort raised
  | Just ThreadKilled <- fromException e = return ()
  | Just BlockedIndefinitelyOnMVar <- fromException e = return ()
  | Just BlockedIndefinitelyOnSTM <- fromException e = return ()
  | otherwise = catchRaised (reportUncaught raised) lastResort
  where e = fromRaised raised

forkIOWithUnmask :: ((forall a. IO a -> IO a) -> IO ()) -> IO ThreadId
forkIOWithUnmask body = forkIO (body (withMask 0))

forkOn :: Int -> IO () -> IO ThreadId
forkOn _ action = forkIO action

forkOnWithUnmask :: Int -> ((forall a. IO a -> IO a) -> IO ()) -> IO ThreadId
forkOnWithUnmask _ body = forkIOWithUnmask body

killThread :: ThreadId -> IO ()
killThread thread = throwTo thread ThreadKilled

getNumCapabilities :: IO Int
getNumCapabilities = return 1

setNumCapabilities :: Int -> IO ()
setNumCapabilities n
  | n <= 0 = fail ("setNumCapabilities: Capability count (" ++ shows n ") must be positive")
  | otherwise = return ()

threadCapability :: ThreadId -> IO (Int, Bool)
threadCapability _ = return (0, False)

mkWeakThreadId :: ThreadId -> IO (Weak ThreadId)
mkWeakThreadId thread@(ThreadId _ ref) = mkWeak ref thread Nothing
