{-# LANGUAGE ScopedTypeVariables #-}
-- | Memory transactions.
--
-- Threads share one core, so nothing is gained by overlapping transactions. Each holds one lock
-- while it runs, writes in place, and logs how to undo its writes. One that retries sleeps until
-- a commit writes a variable that it read.
module Lazyvm.Transaction
  ( STM, atomically, retry, orElse, throwSTM, catchSTM, unsafeIOToSTM
  , TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, registerDelay
  ) where

import Control.Applicative (Alternative (..))
import Control.Concurrent.MVar
import Control.Exception
import Control.Monad
import Control.Monad.Fix (MonadFix (..))
import Data.IORef
import Lazyvm.Thread (forkIO, threadDelay)
import System.IO (fixIO)
import System.IO.Unsafe (unsafePerformIO)

-- | Filling one of these wakes a transaction that retried.
type Sleepers = IORef [MVar ()]

data TVar a = TVar !(IORef a) !Sleepers

instance Eq (TVar a) where
  TVar a _ == TVar b _ = a == b

-- | How to undo a write, and whom to wake if it is committed.
data Write = Write (IO ()) !Sleepers

data Log = Log { watched :: !(IORef [Sleepers]), written :: !(IORef [Write]) }

newtype STM a = STM (Log -> IO a)

run :: STM a -> Log -> IO a
run (STM body) = body

data Retry = Retry deriving Show

instance Exception Retry

instance Functor STM where
  fmap = liftM

instance Applicative STM where
  pure x = STM (\_ -> pure x)
  (<*>) = ap

instance Monad STM where
  first >>= next = STM (\journal -> run first journal >>= \x -> run (next x) journal)

instance Alternative STM where
  empty = retry
  (<|>) = orElse

instance MonadPlus STM

instance MonadFix STM where
  mfix f = STM (\journal -> fixIO (\x -> run (f x) journal))

lock :: MVar ()
lock = unsafePerformIO (newMVar ())
{-# NOINLINE lock #-}

-- | Waiting for the lock is not blocking in the user's terms, so it lets no exception in.
locked :: IO a -> IO a
locked = bracket_ (uninterruptibleMask_ (takeMVar lock)) (putMVar lock ())

atomically :: STM a -> IO a
atomically body = mask $ \restore ->
  let attempt = join $ locked $ do
        journal <- Log <$> newIORef [] <*> newIORef []
        outcome <- try (restore (run body journal) `onException` undo journal)
        case outcome of
          Right result -> return result <$ (readIORef (written journal) >>= mapM_ wake)
          Left Retry -> (>> attempt) <$> (readIORef (watched journal) >>= enlist)
  in attempt

undo :: Log -> IO ()
undo journal = readIORef (written journal) >>= mapM_ (\(Write restore _) -> restore)

wake :: Write -> IO ()
wake (Write _ sleepers) = do
  alarms <- readIORef sleepers
  writeIORef sleepers []
  mapM_ (`tryPutMVar` ()) (reverse alarms)

-- | Returns the action that sleeps until one of the variables is written.
enlist :: [Sleepers] -> IO (IO ())
enlist variables = do
  alarm <- newEmptyMVar
  -- An alarm stays full once its sleeper is gone, which lets a variable that is never written drop it.
  forM_ variables $ \sleepers -> do
    others <- readIORef sleepers >>= filterM isEmptyMVar
    writeIORef sleepers $! if take 1 others == [alarm] then others else alarm : others
  let sleep = readMVar alarm `onException` tryPutMVar alarm ()
  return (sleep `catch` \BlockedIndefinitelyOnMVar -> throwIO BlockedIndefinitelyOnSTM)

retry :: STM a
retry = throwSTM Retry

throwSTM :: Exception e => e -> STM a
throwSTM e = STM (\_ -> throwIO e)

-- | Runs a part of a transaction. If it fails in a way that `select` accepts, undoes its writes
-- and runs the alternative. Its reads still count.
recover :: (SomeException -> Maybe (STM a)) -> STM a -> STM a
recover select body = STM $ \journal -> do
  outcome <- mask $ \restore -> do
    own <- newIORef []
    let inner = journal { written = own }
    outcome <- tryJust select (restore (run body inner) `onException` undo inner)
    forM_ outcome $ \_ -> readIORef own >>= \writes -> modifyIORef (written journal) (writes ++)
    return outcome
  either (`run` journal) return outcome

orElse :: STM a -> STM a -> STM a
orElse first second = recover (\e -> (\Retry -> second) <$> fromException e) first

catchSTM :: Exception e => STM a -> (e -> STM a) -> STM a
catchSTM body handler = recover select body
  where
    select e
      | Just Retry <- fromException e = Nothing
      | Just (_ :: SomeAsyncException) <- fromException e = Nothing
      | otherwise = handler <$> fromException e

unsafeIOToSTM :: IO a -> STM a
unsafeIOToSTM action = STM (const action)

newTVarIO :: a -> IO (TVar a)
newTVarIO x = TVar <$> newIORef x <*> newIORef []

newTVar :: a -> STM (TVar a)
newTVar x = unsafeIOToSTM (newTVarIO x)

readTVar :: TVar a -> STM a
readTVar (TVar cell sleepers) = STM (\journal -> modifyIORef' (watched journal) (sleepers :) >> readIORef cell)

readTVarIO :: TVar a -> IO a
readTVarIO (TVar cell _) = locked (readIORef cell)

writeTVar :: TVar a -> a -> STM ()
writeTVar (TVar cell sleepers) new = STM $ \journal -> do
  old <- readIORef cell
  modifyIORef' (written journal) (Write (writeIORef cell old) sleepers :)
  writeIORef cell new

registerDelay :: Int -> IO (TVar Bool)
registerDelay microseconds = do
  expired <- newTVarIO False
  _ <- forkIO (threadDelay microseconds >> atomically (writeTVar expired True))
  return expired
