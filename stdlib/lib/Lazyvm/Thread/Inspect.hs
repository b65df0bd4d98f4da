-- | What a program can find out about its threads.
module Lazyvm.Thread.Inspect (ThreadStatus (..), BlockReason (..), threadStatus, listThreads, labelThread, threadLabel) where

import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Bytes
import Lazyvm.Exception (ThreadId (..), valueKind)
import Lazyvm.Mutable

foreign import prim "thread.status" statusCode :: Int -> IO Int
foreign import prim "thread.list" threadNumbers :: IO Bytes
foreign import prim "thread.handle" threadHandle :: Int -> IO (IORef Int)

data ThreadStatus = ThreadRunning | ThreadFinished | ThreadBlocked BlockReason | ThreadDied
  deriving (Eq, Ord, Show)

data BlockReason
  = BlockedOnMVar | BlockedOnBlackHole | BlockedOnException | BlockedOnSTM | BlockedOnForeignCall | BlockedOnOther
  deriving (Eq, Ord, Show)

threadStatus :: ThreadId -> IO ThreadStatus
threadStatus (ThreadId number _) = (statuses !!) <$> statusCode number
  where
    statuses = ThreadRunning : ThreadFinished : map ThreadBlocked
      [BlockedOnMVar, BlockedOnBlackHole, BlockedOnException, BlockedOnSTM, BlockedOnForeignCall, BlockedOnOther]

listThreads :: IO [ThreadId]
listThreads = threadNumbers >>= \numbers ->
  sequence [ThreadId number <$> threadHandle number | at <- [0, 8 .. bytesLength numbers - 8], let number = index64 numbers at]

-- | The label takes the place of the number in the thread's handle.
labelThread :: ThreadId -> String -> IO ()
labelThread (ThreadId _ handle) label = writeIORef handle $! unsafeCoerce (Just label)

threadLabel :: ThreadId -> IO (Maybe String)
threadLabel (ThreadId _ handle) = (\held -> if valueKind (unsafeCoerce held) == 0 then Nothing else unsafeCoerce held) <$> readIORef handle
