{-# LANGUAGE ExistentialQuantification, NoImplicitPrelude, PatternSynonyms #-}
-- | Raising and handling exceptions.
module Control.Exception
  ( SomeException (..), Exception (..), IOException, ArithException (..), ArrayException (..)
  , AssertionFailed (..), SomeAsyncException (..), AsyncException (..)
  , asyncExceptionToException, asyncExceptionFromException
  , NonTermination (..), NestedAtomically (..), BlockedIndefinitelyOnMVar (..), BlockedIndefinitelyOnSTM (..)
  , AllocationLimitExceeded (..), CompactionFailed (..), Deadlock (..), NoMethodError (..)
  , PatternMatchFail (..), RecConError (..), RecSelError (..), RecUpdError (..), TypeError (..)
  , ErrorCall (.., ErrorCall)
  , throw, throwIO, ioError, throwTo
  , catch, catches, Handler (..), catchJust, handle, handleJust, try, tryJust, evaluate, mapException
  , mask, mask_, uninterruptibleMask, uninterruptibleMask_, MaskingState (..), getMaskingState
  , interruptible, allowInterrupt, assert, bracket, bracket_, bracketOnError, finally, onException
  ) where

import Lazyvm.Base
import Lazyvm.Exception
import Lazyvm.IO.Types (IOException)
import Lazyvm.Mutable (evaluate, unsafePerformIO)
import Lazyvm.Show

pattern ErrorCall :: String -> ErrorCall
pattern ErrorCall message <- ErrorCallWithLocation message _
  where ErrorCall message = ErrorCallWithLocation message []

data Handler a = forall e. Exception e => Handler (e -> IO a)

instance Functor Handler where
  fmap f (Handler handler) = Handler (fmap f . handler)

catches :: IO a -> [Handler a] -> IO a
catches action handlers = catch action (\e -> foldrList (offer e) (throwIO e) handlers)
  where offer e (Handler handler) next = maybe next handler (fromException e)

catchJust :: Exception e => (e -> Maybe b) -> IO a -> (b -> IO a) -> IO a
catchJust select action handler = catch action (\e -> maybe (throwIO e) handler (select e))

handleJust :: Exception e => (e -> Maybe b) -> (b -> IO a) -> IO a -> IO a
handleJust select handler action = catchJust select action handler

tryJust :: Exception e => (e -> Maybe b) -> IO a -> IO (Either b a)
tryJust select action = catchJust select (fmap Right action) (return . Left)

mapException :: (Exception e1, Exception e2) => (e1 -> e2) -> a -> a
mapException f x = unsafePerformIO (catch (evaluate x) (throwIO . f))

allowInterrupt :: IO ()
allowInterrupt = interruptible (return ())

assert :: HasCallStack => Bool -> a -> a
assert holds x
  | holds = x
  | otherwise = throw (AssertionFailed ("Assertion failed\n" ++ prettyCallStack currentCallStack))

newtype AssertionFailed = AssertionFailed String

instance Show AssertionFailed where
  show (AssertionFailed message) = message

instance Exception AssertionFailed

newtype TypeError = TypeError String

instance Show TypeError where
  show (TypeError message) = message

instance Exception TypeError

newtype CompactionFailed = CompactionFailed String

instance Show CompactionFailed where
  show (CompactionFailed message) = "compaction failed: " ++ message

instance Exception CompactionFailed

data Deadlock = Deadlock

instance Show Deadlock where
  show _ = "<<deadlock>>"

instance Exception Deadlock

data AllocationLimitExceeded = AllocationLimitExceeded

instance Show AllocationLimitExceeded where
  show _ = "allocation limit exceeded"

instance Exception AllocationLimitExceeded where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e
