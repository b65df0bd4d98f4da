{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, UnboxedTuples, ViewPatterns #-}
-- | Threads and transactions, with the constructors by which GHC unboxes them, and hints about the order of evaluation.
module GHC.Conc.Sync
  ( module Lazyvm.Thread, module Lazyvm.Transaction, par, pseq, numCapabilities, getNumProcessors, numSparks, labelThread
  , {-# YIELDING #-}, ThreadId (ThreadId), STM (STM), TVar (TVar), showThreadId, withMVar, modifyMVar_
  , ThreadStatus (..), BlockReason (..), threadStatus, listThreads, threadLabel
  , getUncaughtExceptionHandler, setUncaughtExceptionHandler, reportError, getAllocationCounter, setAllocationCounter
  ) where

import Control.Concurrent.MVar (modifyMVar_, withMVar)
import GHC.Magic (lazy)
import Lazyvm.Exception (SomeException, fromRaised, toRaised)
import Lazyvm.Mutable (RealWorld, readIORef, writeIORef)
import Lazyvm.System.Counts
import Lazyvm.Thread
import Lazyvm.Thread.Inspect
import Lazyvm.Top (reportUncaught, uncaughtHandler)
import Lazyvm.Transaction
import Lazyvm.Unboxed
import Lazyvm.Unboxed.State (STRep, pattern IO, unIO)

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

pattern ThreadId :: ThreadId# -> ThreadId
pattern ThreadId thread <- (unsafeCoerce# -> !thread) where ThreadId thread = unsafeCoerce# thread

pattern TVar :: TVar# RealWorld a -> TVar a
pattern TVar var <- (unsafeCoerce# -> !var) where TVar var = unsafeCoerce# var

pattern STM :: STRep RealWorld a -> STM a
pattern STM steps <- (unIO . unsafeCoerce# -> steps) where STM steps = unsafeIOToSTM (IO steps)

showThreadId :: ThreadId -> String
showThreadId = show

getUncaughtExceptionHandler :: IO (SomeException -> IO ())
getUncaughtExceptionHandler = (. toRaised) <$> readIORef uncaughtHandler

setUncaughtExceptionHandler :: (SomeException -> IO ()) -> IO ()
setUncaughtExceptionHandler handler = writeIORef uncaughtHandler (handler . fromRaised)

reportError :: SomeException -> IO ()
reportError = reportUncaught . toRaised
