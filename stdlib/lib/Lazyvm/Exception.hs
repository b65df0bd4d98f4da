{-# LANGUAGE ExistentialQuantification, NoImplicitPrelude, RankNTypes #-}
-- | The hierarchy of exceptions, and throwing, catching and masking.
--
-- Note [Raised values]
-- Three kinds of value unwind the stack: the machine's small integers, the 'Failure's of
-- Lazyvm.Base, and exceptions proper, wrapped in 'Thrown'. Only a handler turns the first two
-- into a 'SomeException', so code that merely fails does not depend on this module.
module Lazyvm.Exception where

import Lazyvm.Base
import Lazyvm.IO.Types
import Lazyvm.Mutable (IORef, readIORef)
import Lazyvm.Read
import Lazyvm.Show
import Lazyvm.Typeable

data SomeException = forall e. Exception e => SomeException e

class (Typeable e, Show e) => Exception e where
  toException :: e -> SomeException
  fromException :: SomeException -> Maybe e
  displayException :: e -> String

  toException e = SomeException e
  fromException (SomeException e) = cast e
  displayException e = show e

instance Show SomeException where
  showsPrec d (SomeException e) = showsPrec d e

instance Exception SomeException where
  toException e = e
  fromException e = Just e
  displayException (SomeException e) = displayException e

-- | Anything that 'raise' was given. See Note [Raised values].
data Raised

foreign import prim "catch" catchRaised :: IO a -> (Raised -> IO a) -> IO a
foreign import prim "sys.keep_trace" keepTrace :: IO ()
foreign import prim "value.kind" valueKind :: Raised -> Int
foreign import prim "mask.get" getMask :: IO Int
foreign import prim "mask.set" setMask :: Int -> IO ()
foreign import prim "thread.throw" raiseIn :: Int -> Raised -> IO ()

toRaised :: Exception e => e -> Raised
toRaised e = unsafeCoerce (Thrown (unsafeCoerce (toException e)))

-- | The machine's number for an exception, or the library's failure.
classifyRaised :: Raised -> Either Int Failure
classifyRaised raised = if valueKind raised == 0 then Left (unsafeCoerce raised) else Right (unsafeCoerce raised)

fromRaised, fromAnyRaised :: Raised -> SomeException
fromRaised raised = case classifyRaised raised of
  Right (Thrown e) -> unsafeCoerce e
  _ -> fromAnyRaised raised
{-# INLINE fromRaised #-}
fromAnyRaised raised = case classifyRaised raised of
  Left 1 -> SomeException NonTermination
  Left 2 -> SomeException DivideByZero
  Left 3 -> SomeException Overflow
  Left 4 -> SomeException (IndexOutOfBounds [])
  Left 5 -> SomeException BlockedIndefinitelyOnMVar
  Left 8 -> SomeException BlockedIndefinitelyOnSTM
  Left 9 -> SomeException NestedAtomically
  Left _ -> toException UserInterrupt
  Right (ErrorFailure message stack) -> SomeException (ErrorCallWithLocation message (prettyCallStack stack))
  Right (PatternFailure message) -> SomeException (PatternMatchFail message)
  Right (MethodFailure message) -> SomeException (NoMethodError message)
  Right (SelectorFailure message) -> SomeException (RecSelError message)
  Right (ConstructionFailure message) -> SomeException (RecConError message)
  Right (UserFailure message) -> SomeException (userError message)
  Right ZeroDenominator -> SomeException RatioZeroDenominator
  Right (Thrown e) -> unsafeCoerce e
{-# NOINLINE fromAnyRaised #-}

-- Throwing and catching

throw :: Exception e => e -> a
throw e = raise (toRaised e)

throwIO :: Exception e => e -> IO a
throwIO e = raiseIO (toRaised e)

ioError :: IOError -> IO a
ioError e = throwIO e

-- | The thread's number, and its handle. See Note [Unreachable threads].
data ThreadId = ThreadId !Int !(IORef Int)

instance Eq ThreadId where
  ThreadId x _ == ThreadId y _ = x == y

instance Ord ThreadId where
  compare (ThreadId x _) (ThreadId y _) = compare x y

instance Show ThreadId where
  show (ThreadId number _) = "ThreadId " ++ show number

-- | Reading the handle afterwards keeps it alive, so that no collection finds the target unreachable meanwhile.
throwTo :: Exception e => ThreadId -> e -> IO ()
throwTo (ThreadId number thread) e = raiseIn number (toRaised e) >> readIORef thread >> return ()

-- | A handler that starts masked is a tail call, so retrying from one takes no stack.
catch :: Exception e => IO a -> (e -> IO a) -> IO a
catch action handler = getMask >>= \outer -> catchRaised action (\raised ->
  case fromException (fromRaised raised) of
    Just e -> if outer == 0 then handler e <* setMask 0 else handler e
    Nothing -> passOn raised)

handle :: Exception e => (e -> IO a) -> IO a -> IO a
handle handler action = catch action handler

try :: Exception e => IO a -> IO (Either e a)
try action = catch (fmap Right action) (\e -> return (Left e))

onException :: IO a -> IO b -> IO a
onException action cleanUp = catchRaised action (\raised -> cleanUp >> passOn raised)

-- | Raises what the running handler was given, with the stack trace that it has so far.
passOn :: Raised -> IO a
passOn raised = keepTrace >> raiseIO raised

instance Alternative IO where
  empty = fail "mzero"
  first <|> second = catch first (\IOError {} -> second)

instance MonadPlus IO

-- Masking

-- | In the order of the machine's mask levels.
data MaskingState = Unmasked | MaskedInterruptible | MaskedUninterruptible
  deriving (Eq, Show)

getMaskingState :: IO MaskingState
getMaskingState = fmap tagToCon getMask

-- | If the action raises, the machine restores the mask on entering the handler.
withMask :: Int -> IO a -> IO a
withMask level action = getMask >>= \outer ->
  if outer == level then action else setMask level >> action <* setMask outer

mask, uninterruptibleMask :: ((forall a. IO a -> IO a) -> IO b) -> IO b
mask body = getMask >>= \outer -> withMask (max 1 outer) (body (withMask outer))
uninterruptibleMask body = getMask >>= \outer -> withMask 2 (body (withMask outer))

mask_, uninterruptibleMask_, interruptible :: IO a -> IO a
mask_ action = getMask >>= \outer -> withMask (max 1 outer) action
uninterruptibleMask_ action = withMask 2 action
interruptible action = getMask >>= \outer -> if outer == 1 then withMask 0 action else action

bracket, bracketOnError :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracket acquire release use =
  mask (\restore -> acquire >>= \x -> (restore (use x) `onException` release x) <* release x)
bracketOnError acquire release use =
  mask (\restore -> acquire >>= \x -> restore (use x) `onException` release x)

bracket_ :: IO a -> IO b -> IO c -> IO c
bracket_ acquire release use = bracket acquire (\_ -> release) (\_ -> use)

-- | There is nothing to acquire, so it masks only when the action has ended, while the handler is still in place.
finally :: IO a -> IO b -> IO a
finally action cleanUp = getMask >>= \outer ->
  let maskAt level = if outer == 0 then setMask level else return ()
  in ((action <* maskAt 1) `onException` cleanUp) <* cleanUp <* maskAt 0

-- The exceptions that the machine and the library raise

instance Exception IOException

data ExitCode = ExitSuccess | ExitFailure Int
  deriving (Eq, Ord, Read, Show)

instance Exception ExitCode

data ErrorCall = ErrorCallWithLocation String String

instance Eq ErrorCall where
  ErrorCallWithLocation x _ == ErrorCallWithLocation y _ = x == y

instance Ord ErrorCall where
  compare (ErrorCallWithLocation x _) (ErrorCallWithLocation y _) = compare x y

instance Show ErrorCall where
  show (ErrorCallWithLocation message []) = message
  show (ErrorCallWithLocation message location) = message ++ '\n' : location

instance Exception ErrorCall

data ArithException = Overflow | Underflow | LossOfPrecision | DivideByZero | Denormal | RatioZeroDenominator
  deriving (Eq, Ord)

instance Show ArithException where
  show Overflow = "arithmetic overflow"
  show Underflow = "arithmetic underflow"
  show LossOfPrecision = "loss of precision"
  show DivideByZero = "divide by zero"
  show Denormal = "denormal"
  show RatioZeroDenominator = "Ratio has zero denominator"

instance Exception ArithException

data ArrayException = IndexOutOfBounds String | UndefinedElement String
  deriving (Eq, Ord)

instance Show ArrayException where
  show e = case e of
    IndexOutOfBounds detail -> "array index out of range" ++ explained detail
    UndefinedElement detail -> "undefined array element" ++ explained detail
    where
      explained [] = []
      explained detail = ": " ++ detail

instance Exception ArrayException

data SomeAsyncException = forall e. Exception e => SomeAsyncException e

instance Show SomeAsyncException where
  showsPrec d (SomeAsyncException e) = showsPrec d e

instance Exception SomeAsyncException

asyncExceptionToException :: Exception e => e -> SomeException
asyncExceptionToException e = toException (SomeAsyncException e)

asyncExceptionFromException :: Exception e => SomeException -> Maybe e
asyncExceptionFromException some' = fromException some' >>= \(SomeAsyncException e) -> cast e

data AsyncException = StackOverflow | HeapOverflow | ThreadKilled | UserInterrupt
  deriving (Eq, Ord)

instance Show AsyncException where
  show StackOverflow = "stack overflow"
  show HeapOverflow = "heap overflow"
  show ThreadKilled = "thread killed"
  show UserInterrupt = "user interrupt"

instance Exception AsyncException where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e

data NonTermination = NonTermination

instance Show NonTermination where
  show _ = "<<loop>>"

instance Exception NonTermination

data BlockedIndefinitelyOnMVar = BlockedIndefinitelyOnMVar

instance Show BlockedIndefinitelyOnMVar where
  show _ = "thread blocked indefinitely in an MVar operation"

instance Exception BlockedIndefinitelyOnMVar

data NestedAtomically = NestedAtomically

instance Show NestedAtomically where
  show _ = "Control.Concurrent.STM.atomically was nested"

instance Exception NestedAtomically

data BlockedIndefinitelyOnSTM = BlockedIndefinitelyOnSTM

instance Show BlockedIndefinitelyOnSTM where
  show _ = "thread blocked indefinitely in an STM transaction"

instance Exception BlockedIndefinitelyOnSTM

newtype PatternMatchFail = PatternMatchFail String

instance Show PatternMatchFail where
  show (PatternMatchFail message) = message

instance Exception PatternMatchFail

newtype NoMethodError = NoMethodError String

instance Show NoMethodError where
  show (NoMethodError message) = message

instance Exception NoMethodError

newtype RecSelError = RecSelError String

instance Show RecSelError where
  show (RecSelError message) = message

instance Exception RecSelError

newtype RecConError = RecConError String

instance Show RecConError where
  show (RecConError message) = message

instance Exception RecConError

newtype RecUpdError = RecUpdError String

instance Show RecUpdError where
  show (RecUpdError message) = message

instance Exception RecUpdError
