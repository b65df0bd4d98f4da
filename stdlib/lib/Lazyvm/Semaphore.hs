-- | Counting semaphores that serve their waiters in order.
module Lazyvm.Semaphore (Semaphore, newSemaphore, acquire, release) where

import Control.Concurrent.MVar
import Lazyvm.Exception

newtype Semaphore = Semaphore (MVar State)

-- | The free units, and a queue: its front, and its back in reverse.
data State = State !Int [Waiter] [Waiter]

-- | The units that a thread wants. Its gate is filled when it gets them, or when it gives up.
data Waiter = Waiter !Int !(MVar ())

-- | The string names the caller in the error.
newSemaphore :: String -> Int -> IO Semaphore
newSemaphore caller units
  | units < 0 = fail (caller ++ ": Initial quantity must be non-negative")
  | otherwise = fmap Semaphore (newMVar (State units [] []))

acquire, release :: Semaphore -> Int -> IO ()
acquire semaphore@(Semaphore lock) wanted = mask_ $ do
  State free front back <- takeMVar lock
  if wanted <= free
    then putMVar lock $! State (free - wanted) front back
    else do
      gate <- newEmptyMVar
      putMVar lock (State free front (Waiter wanted gate : back))
      readMVar gate `onException` do
        unserved <- tryPutMVar gate ()
        release semaphore (if unserved then 0 else wanted)

release (Semaphore lock) units = uninterruptibleMask_ $ do
  State free front back <- takeMVar lock
  serve (free + units) front back >>= putMVar lock

serve :: Int -> [Waiter] -> [Waiter] -> IO State
serve free [] [] = return $! State free [] []
serve free [] back = serve free (reverse back) []
serve free front@(Waiter wanted gate : others) back
  | wanted <= free = tryPutMVar gate () >>= \served -> serve (if served then free - wanted else free) others back
  | otherwise = isEmptyMVar gate >>= \waiting -> if waiting then return $! State free front back else serve free others back
