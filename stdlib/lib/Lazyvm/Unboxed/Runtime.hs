{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, UnboxedTuples #-}
-- | GHC's operations on exceptions, threads, transactions, and weak and stable pointers. Each unlifted
-- type is the library's own type of that name, evaluated.
module Lazyvm.Unboxed.Runtime
  ( catch#, maskAsyncExceptions#, maskUninterruptible#, unmaskAsyncExceptions#, getMaskingState#
  , raiseDivZero#, raiseOverflow#, raiseUnderflow#
  , fork#, forkOn#, yield#, myThreadId#, killThread#, delay#, isCurrentThreadBound#, par#, spark#, numSparks#
  , atomically#, retry#, catchRetry#, catchSTM#, newTVar#, readTVar#, readTVarIO#, writeTVar#, sameTVar#
  , mkWeak#, mkWeakNoFinalizer#, deRefWeak#, finalizeWeak#
  , makeStablePtr#, deRefStablePtr#, eqStablePtr#, makeStableName#, stableNameToInt#, eqStableName#
  , traceEvent#, traceMarker#
  , prefetchAddr0#, prefetchAddr1#, prefetchAddr2#, prefetchAddr3#
  , prefetchByteArray0#, prefetchByteArray1#, prefetchByteArray2#, prefetchByteArray3#
  , prefetchMutableByteArray0#, prefetchMutableByteArray1#, prefetchMutableByteArray2#, prefetchMutableByteArray3#
  , prefetchValue0#, prefetchValue1#, prefetchValue2#, prefetchValue3#
  ) where

import Lazyvm.Base (sameObject, unsafeCoerce)
import Lazyvm.Exception
import Lazyvm.Foreign.Ptr
import Lazyvm.Mutable (RealWorld)
import Lazyvm.Thread
import Lazyvm.Transaction
import Lazyvm.Unboxed
import Lazyvm.Unboxed.State
import Lazyvm.Weak
import System.Mem.StableName

type Action a = STRep RealWorld a

-- | Runs an action whose result is held as the wanted one is.
stepAs :: IO a -> STRep s b
stepAs action token = stepIO (action >>= \result -> return $! unsafeCoerce result) token
{-# INLINE stepAs #-}

-- | The number is 1 if there is a value.
stepMaybe :: IO (Maybe a) -> State# s -> (# State# s, Int#, a #)
stepMaybe action token = case stepIO action token of
  (# next, Just x #) -> (# next, 1#, x #)
  (# next, Nothing #) -> (# next, 0#, errorWithoutStackTrace "the weak pointer has ended" #)

-- Exceptions. Each is a @SomeException@.

catch# :: Action a -> (b -> Action a) -> Action a
catch# action handler token = unIO (catch (IO action) (\e -> IO (handler (unsafeCoerce (e :: SomeException))))) token

maskAsyncExceptions#, maskUninterruptible#, unmaskAsyncExceptions# :: Action a -> Action a
maskAsyncExceptions# action token = unIO (withMask 1 (IO action)) token
maskUninterruptible# action token = unIO (withMask 2 (IO action)) token
unmaskAsyncExceptions# action token = unIO (withMask 0 (IO action)) token

-- | GHC's numbers are 0 for no mask, 1 for one that nothing interrupts, and 3 for the other.
getMaskingState# :: Action Int#
getMaskingState# token = stepAs (([0, 3, 1 :: Int] !!) <$> getMask) token

raiseDivZero#, raiseOverflow#, raiseUnderflow# :: (# #) -> a
raiseDivZero# _ = throw DivideByZero
raiseOverflow# _ = throw Overflow
raiseUnderflow# _ = throw Underflow

-- Threads

fork# :: Action a -> Action ThreadId#
fork# action token = stepAs (forkIO (() <$ IO action)) token

forkOn# :: Int# -> Action a -> Action ThreadId#
forkOn# _ action token = fork# action token

yield# :: State# RealWorld -> State# RealWorld
yield# token = stepIO_ yield token

myThreadId# :: Action ThreadId#
myThreadId# token = stepAs myThreadId token

killThread# :: ThreadId# -> a -> State# RealWorld -> State# RealWorld
killThread# thread e token = stepIO_ (throwTo (unsafeCoerce thread) (unsafeCoerce e :: SomeException)) token

delay# :: Int# -> State# s -> State# s
delay# microseconds token = stepIO_ (threadDelay (I# microseconds)) token

isCurrentThreadBound# :: Action Int#
isCurrentThreadBound# token = (# token, 0# #)

-- With one capability there is nothing to run a spark, so none is made.

par# :: a -> Int#
par# _ = 1#

spark# :: a -> STRep s a
spark# x token = (# token, x #)

numSparks# :: STRep s Int#
numSparks# token = (# token, 0# #)

-- Transactions

inTransaction :: Action a -> STM a
inTransaction action = unsafeIOToSTM (IO action)

stepSTM :: STM a -> STRep s a
stepSTM body token = stepIO (unsafeCoerce body) token

atomically# :: Action a -> Action a
atomically# action token = unIO (atomically (inTransaction action)) token

retry# :: Action a
retry# token = stepSTM retry token

catchRetry# :: Action a -> Action a -> Action a
catchRetry# first second token = stepSTM (orElse (inTransaction first) (inTransaction second)) token

catchSTM# :: Action a -> (b -> Action a) -> Action a
catchSTM# action handler token =
  stepSTM (catchSTM (inTransaction action) (\e -> inTransaction (handler (unsafeCoerce (e :: SomeException))))) token

newTVar# :: a -> STRep s (TVar# s a)
newTVar# x token = stepAs (newTVarIO x) token

readTVar#, readTVarIO# :: TVar# s a -> STRep s a
readTVar# var token = stepSTM (readTVar (unsafeCoerce var)) token
readTVarIO# var token = stepIO (readTVarIO (unsafeCoerce var)) token

writeTVar# :: TVar# s a -> a -> State# s -> State# s
writeTVar# var x token = case stepSTM (writeTVar (unsafeCoerce var) x) token of (# next, _ #) -> next

sameTVar# :: TVar# s a -> TVar# s a -> Int#
sameTVar# x y = getTag (sameObject x y)

-- Weak and stable pointers

mkWeak# :: key -> a -> Action b -> Action (Weak# a)
mkWeak# key value finalizer token = stepAs (mkWeak key value (Just (() <$ IO finalizer))) token

mkWeakNoFinalizer# :: key -> a -> Action (Weak# a)
mkWeakNoFinalizer# key value token = stepAs (mkWeak key value Nothing) token

deRefWeak# :: Weak# a -> State# RealWorld -> (# State# RealWorld, Int#, a #)
deRefWeak# weak token = stepMaybe (deRefWeak (unsafeCoerce weak)) token

finalizeWeak# :: Weak# a -> State# RealWorld -> (# State# RealWorld, Int#, Action b #)
finalizeWeak# weak token = stepMaybe (fmap (unIO . unsafeCoerce) <$> endWeak (unsafeCoerce weak)) token

makeStablePtr# :: a -> Action (StablePtr# a)
makeStablePtr# x token = stepAs (newStablePtr x) token

deRefStablePtr# :: StablePtr# a -> Action a
deRefStablePtr# p token = unIO (deRefStablePtr (unsafeCoerce p)) token

eqStablePtr# :: StablePtr# a -> StablePtr# a -> Int#
eqStablePtr# p q = getTag ((unsafeCoerce p :: StablePtr ()) == unsafeCoerce q)

makeStableName# :: a -> Action (StableName# a)
makeStableName# x token = stepAs (makeStableName x) token

stableNameToInt# :: StableName# a -> Int#
stableNameToInt# name = case hashStableName (unsafeCoerce name) of I# hash -> hash

eqStableName# :: StableName# a -> StableName# b -> Int#
eqStableName# x y = getTag (eqStableName (unsafeCoerce x) (unsafeCoerce y))

-- Hints, which change no result. There is no event log.

traceEvent#, traceMarker# :: Addr# -> State# s -> State# s
traceEvent# _ token = token
traceMarker# _ token = token

prefetchAddr0#, prefetchAddr1#, prefetchAddr2#, prefetchAddr3#
  :: Addr# -> Int# -> State# s -> State# s
prefetchAddr0# _ _ token = token
prefetchAddr1# _ _ token = token
prefetchAddr2# _ _ token = token
prefetchAddr3# _ _ token = token

prefetchByteArray0#, prefetchByteArray1#, prefetchByteArray2#, prefetchByteArray3#
  :: ByteArray# -> Int# -> State# s -> State# s
prefetchByteArray0# _ _ token = token
prefetchByteArray1# _ _ token = token
prefetchByteArray2# _ _ token = token
prefetchByteArray3# _ _ token = token

prefetchMutableByteArray0#, prefetchMutableByteArray1#, prefetchMutableByteArray2#, prefetchMutableByteArray3#
  :: MutableByteArray# s -> Int# -> State# s -> State# s
prefetchMutableByteArray0# _ _ token = token
prefetchMutableByteArray1# _ _ token = token
prefetchMutableByteArray2# _ _ token = token
prefetchMutableByteArray3# _ _ token = token

prefetchValue0#, prefetchValue1#, prefetchValue2#, prefetchValue3#
  :: a -> State# s -> State# s
prefetchValue0# _ token = token
prefetchValue1# _ token = token
prefetchValue2# _ token = token
prefetchValue3# _ token = token
