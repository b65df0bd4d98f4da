-- | Weak pointers, under a collector that never gives one up: a pointer keeps its value alive
-- until 'finalize' is called, and only that call runs the finalizer.
module System.Mem.Weak (Weak, mkWeak, deRefWeak, finalize, mkWeakPtr, addFinalizer, mkWeakPair) where

import Lazyvm.Mutable

newtype Weak v = Weak (IORef (Maybe (v, IO ())))

mkWeak :: k -> v -> Maybe (IO ()) -> IO (Weak v)
mkWeak _ value finalizer = fmap Weak (newIORef (Just (value, sequence_ finalizer)))

mkWeakPtr :: k -> Maybe (IO ()) -> IO (Weak k)
mkWeakPtr key finalizer = mkWeak key key finalizer

mkWeakPair :: k -> v -> Maybe (IO ()) -> IO (Weak (k, v))
mkWeakPair key value finalizer = mkWeak key (key, value) finalizer

addFinalizer :: key -> IO () -> IO ()
addFinalizer key finalizer = () <$ mkWeakPtr key (Just finalizer)

deRefWeak :: Weak v -> IO (Maybe v)
deRefWeak (Weak cell) = fmap (fmap fst) (readIORef cell)

finalize :: Weak v -> IO ()
finalize (Weak cell) = readIORef cell >>= \old -> writeIORef cell Nothing >> mapM_ snd old
