-- | Memory transactions. The machine keeps their logs: see Note [Transactions].
module Lazyvm.Transaction
  ( STM, atomically, retry, orElse, throwSTM, catchSTM, unsafeIOToSTM
  , TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, registerDelay
  ) where

import Control.Applicative (Alternative (..))
import Control.Monad (MonadPlus)
import Control.Monad.Fix (MonadFix (..))
import Lazyvm.Base (raiseIO, sameObject)
import Lazyvm.Exception
import Lazyvm.Mutable (evaluate, fixIO)
import Lazyvm.Thread (forkIO, threadDelay)

data TVar a

instance Eq (TVar a) where
  x == y = x `seq` y `seq` sameObject x y

foreign import prim "stm.new" newTVarIO :: a -> IO (TVar a)
foreign import prim "stm.atomically" transaction :: IO a -> IO a
foreign import prim "stm.attempt" attempt :: IO a -> (Raised -> IO a) -> IO a
foreign import prim "stm.commit" commit :: a -> IO a
foreign import prim "stm.read" readLogged :: TVar a -> IO a
foreign import prim "stm.write" writeLogged :: TVar a -> a -> IO ()
foreign import prim "array.read" readElement :: TVar a -> Int -> IO a

newtype STM a = STM (IO a)

run :: STM a -> IO a
run (STM body) = body

instance Functor STM where
  fmap f body = STM (fmap f (run body))

instance Applicative STM where
  pure x = STM (pure x)
  first <*> second = STM (run first <*> run second)
  first *> second = STM (run first *> run second)

instance Monad STM where
  first >>= next = STM (run first >>= \x -> run (next x))
  first >> second = STM (run first >> run second)

instance Alternative STM where
  empty = retry
  (<|>) = orElse

instance MonadPlus STM

instance MonadFix STM where
  mfix f = STM (fixIO (\x -> run (f x)))

-- | The action of a transaction, or of a part that can be undone.
level :: STM a -> IO a
level body = run body >>= commit
{-# INLINE level #-}

atomically :: STM a -> IO a
atomically body = transaction (level body)

-- | What the machine takes for a retry.
retrying :: Int
retrying = 7

isRetry :: Raised -> Bool
isRetry raised = either (== retrying) (const False) (classifyRaised raised)

retry :: STM a
retry = STM (evaluate retrying >>= raiseIO)

throwSTM :: Exception e => e -> STM a
throwSTM e = STM (throwIO e)

orElse :: STM a -> STM a -> STM a
orElse first second = STM (attempt (level first) (\raised ->
  if isRetry raised then run second else passOn raised))

catchSTM :: Exception e => STM a -> (e -> STM a) -> STM a
catchSTM body handler = STM (attempt (level body) (\raised ->
  if isRetry raised then passOn raised else maybe (passOn raised) (run . handler) (fromException (fromRaised raised))))

unsafeIOToSTM :: IO a -> STM a
unsafeIOToSTM = STM

newTVar :: a -> STM (TVar a)
newTVar x = STM (newTVarIO x)

readTVar :: TVar a -> STM a
readTVar var = STM (readLogged var)

readTVarIO :: TVar a -> IO a
readTVarIO var = readElement var 0

writeTVar :: TVar a -> a -> STM ()
writeTVar var x = STM (writeLogged var x)

registerDelay :: Int -> IO (TVar Bool)
registerDelay microseconds = do
  expired <- newTVarIO False
  _ <- forkIO (threadDelay microseconds >> atomically (writeTVar expired True))
  return expired
