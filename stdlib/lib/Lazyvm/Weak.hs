{-# LANGUAGE RoleAnnotations #-}
-- | Weak pointers. A major collection ends those whose keys are no longer reachable, and runs each
-- finalizer in a thread of its own.
module Lazyvm.Weak (Weak, mkWeak, deRefWeak, finalize, endWeak, mkWeakPtr, addFinalizer, mkWeakPair) where

type role Weak representational

-- | The machine's number for it.
newtype Weak v = Weak Int

foreign import prim "weak.new" weakNew :: k -> v -> IO () -> Int -> IO Int
foreign import prim "weak.read" weakRead :: Int -> IO (Bool, v)
foreign import prim "weak.end" weakEnd :: Int -> IO (Bool, IO ())

mkWeak :: k -> v -> Maybe (IO ()) -> IO (Weak v)
mkWeak key value finalizer = fmap Weak (case finalizer of
  Just action -> weakNew key value action 1
  Nothing -> weakNew key value (return ()) 0)

mkWeakPtr :: k -> Maybe (IO ()) -> IO (Weak k)
mkWeakPtr key finalizer = mkWeak key key finalizer

mkWeakPair :: k -> v -> Maybe (IO ()) -> IO (Weak (k, v))
mkWeakPair key value finalizer = mkWeak key (key, value) finalizer

addFinalizer :: key -> IO () -> IO ()
addFinalizer key finalizer = () <$ mkWeakPtr key (Just finalizer)

deRefWeak :: Weak v -> IO (Maybe v)
deRefWeak (Weak number) = weakRead number >>= \(isLive, value) -> return (if isLive then Just value else Nothing)

finalize :: Weak v -> IO ()
finalize weak = endWeak weak >>= sequence_

-- | Yields the finalizer, if that is now the caller's to run.
endWeak :: Weak v -> IO (Maybe (IO ()))
endWeak (Weak number) = weakEnd number >>= \(isDue, finalizer) -> return (if isDue then Just finalizer else Nothing)
