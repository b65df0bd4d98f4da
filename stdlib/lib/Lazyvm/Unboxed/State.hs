{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, UnboxedTuples, ViewPatterns #-}
-- | Actions as functions of a token, and the operations on references that take one.
--
-- Note [State tokens]
-- An action is not really a function of @State#@: its effects are marks that the optimiser obeys.
-- Code that passes tokens is pure to the optimiser, so only the flow of data can order it. A token
-- is therefore the number 0 in a form that no pass can see through: each step starts with an effect
-- that uses its token, and ends with one that makes the next. Neither makes any machine code,
-- and the simplifier drops both where one step is inlined after another.
module Lazyvm.Unboxed.State where

import Lazyvm.Base (ST, sameObject, unsafeCoerce)
import Lazyvm.Exception (SomeException, throw, throwIO)
import Lazyvm.Foreign.Pointer (touch)
import Lazyvm.Mutable
import Lazyvm.Unboxed

foreign import prim "sys.barrier" barrier :: IO ()
foreign import prim "state.token" newToken :: ST s (State# t)
foreign import prim "state.use" useToken :: State# t -> ST s ()

type STRep s a = State# s -> (# State# s, a #)

pattern IO :: STRep RealWorld a -> IO a
pattern IO steps <- (unIO -> steps) where IO steps = stToIO (fromSteps steps) <* barrier

pattern ST :: STRep s a -> ST s a
pattern ST steps <- (step -> steps) where ST steps = fromSteps steps

fromSteps :: STRep s a -> ST s a
fromSteps steps = newToken >>= \token -> case steps token of (# next, result #) -> result <$ useToken next
{-# INLINE fromSteps #-}

step :: ST t a -> STRep s a
step action token = runST (useToken token >> unsafeCoerce action >>= \result -> newToken >>= \next -> return (# next, result #))
{-# INLINE step #-}

step_ :: ST t a -> State# s -> State# s
step_ action token = runST (useToken token >> (unsafeCoerce action `asTypeOf` return ()) >> newToken)
{-# INLINE step_ #-}

stepIO :: IO a -> STRep s a
stepIO action token = step (unsafeIOToST action) token
{-# INLINE stepIO #-}

stepIO_ :: IO a -> State# s -> State# s
stepIO_ action token = step_ (unsafeIOToST action) token
{-# INLINE stepIO_ #-}

unIO :: IO a -> STRep RealWorld a
unIO action token = stepIO action token
{-# INLINE unIO #-}

-- | The same object, though the optimiser cannot tell. So no read of it is moved before this or shared across it.
opaque :: a -> ST s b
opaque x = return $! unsafeCoerce x
{-# NOINLINE opaque #-}

realWorld# :: State# RealWorld
realWorld# = unsafeCoerce 0#

runRW# :: (State# RealWorld -> a) -> a
runRW# steps = runST (newToken >>= \token -> return $! steps token)
{-# INLINE runRW# #-}

seq# :: a -> STRep s a
seq# x token = stepIO (evaluate x) token

touch# :: a -> State# s -> State# s
touch# x token = stepIO_ (touch x) token
{-# INLINE touch# #-}

keepAlive# :: a -> State# RealWorld -> (State# RealWorld -> b) -> b
keepAlive# x token steps = runST (useToken token >> newToken >>= \next -> unsafeIOToST (evaluate (steps next) <* touch x))

-- | No thunk is ever run twice.
noDuplicate# :: State# s -> State# s
noDuplicate# token = token

-- | Both take a @SomeException@.
raise# :: a -> b
raise# exception = throw (unsafeCoerce exception :: SomeException)

raiseIO# :: a -> STRep RealWorld b
raiseIO# exception token = stepIO (throwIO (unsafeCoerce exception :: SomeException)) token

-- References

foreign import prim "ref.new" newCell :: a -> ST s (MutVar# s a)
foreign import prim "ref.read" readCell :: MutVar# s a -> ST s a
foreign import prim "ref.write" writeCell :: MutVar# s a -> a -> ST s ()
foreign import fleet "modifyRef" modifyCell :: MutVar# s a -> (a -> b) -> (b -> a) -> IO b

newMutVar# :: a -> STRep s (MutVar# s a)
newMutVar# x token = step (newCell x) token
{-# INLINE newMutVar# #-}

readMutVar# :: MutVar# s a -> STRep s a
readMutVar# cell token = step (readCell cell) token
{-# INLINE readMutVar# #-}

writeMutVar# :: MutVar# s a -> a -> State# s -> State# s
writeMutVar# cell x token = step_ (writeCell cell x) token
{-# INLINE writeMutVar# #-}

sameMutVar# :: MutVar# s a -> MutVar# s a -> Int#
sameMutVar# x y = getTag (sameObject x y)

-- | The function yields a pair: the new contents, and a result.
atomicModifyMutVar# :: MutVar# s a -> (a -> b) -> STRep s c
atomicModifyMutVar# cell f token = stepIO (snd <$> modifyCell cell (unsafeCoerce f) fst) token

foreign import prim "mvar.try_take" tryTake :: MVar# s a -> IO (Bool, a)
foreign import prim "mvar.try_read" tryRead :: MVar# s a -> IO (Bool, a)
foreign import prim "mvar.try_put" tryPut :: MVar# s a -> a -> IO Bool

newMVar# :: STRep s (MVar# s a)
newMVar# token = stepIO (unsafeCoerce newEmptyMVar) token

takeMVar#, readMVar# :: MVar# s a -> STRep s a
takeMVar# var token = stepIO (takeMVar (unsafeCoerce var)) token
readMVar# var token = stepIO (readMVar (unsafeCoerce var)) token

putMVar# :: MVar# s a -> a -> State# s -> State# s
putMVar# var x token = stepIO_ (putMVar (unsafeCoerce var) x) token

tryTakeMVar#, tryReadMVar# :: MVar# s a -> State# s -> (# State# s, Int#, a #)
tryTakeMVar# var token = case stepIO (tryTake var) token of (# next, (isFull, x) #) -> (# next, getTag isFull, x #)
tryReadMVar# var token = case stepIO (tryRead var) token of (# next, (isFull, x) #) -> (# next, getTag isFull, x #)

tryPutMVar# :: MVar# s a -> a -> STRep s Int#
tryPutMVar# var x token = stepIO (getTag <$> tryPut var x) token

isEmptyMVar# :: MVar# s a -> STRep s Int#
isEmptyMVar# var token = stepIO (getTag . not . fst <$> tryRead var) token

sameMVar# :: MVar# s a -> MVar# s a -> Int#
sameMVar# x y = getTag (sameObject x y)
