{-# LANGUAGE MagicHash, ScopedTypeVariables #-}
-- | Pointers whose blocks last as long as they are reachable, and the finalizers that then run.
module Lazyvm.Foreign.Managed where

import Control.Monad (filterM, unless, when)
import Data.IORef
import Data.Maybe (isJust)
import Foreign.Storable
import Lazyvm.Base (Bytes, unsafeCoerce)
import Lazyvm.Foreign.Allocate
import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.Mutable (RealWorld, atomicSwapIORef, unsafePerformIO)
import Lazyvm.Thread (yield)
import Lazyvm.Top (atExit)
import Lazyvm.Unboxed (MutableByteArray#)
import System.Mem.Weak

data ForeignPtr a = Managed !(Ptr a) ForeignPtrContents

-- | What must stay reachable while the pointer is in use.
data ForeignPtrContents
  = PlainForeignPtr !(IORef Finalizers)
  | FinalPtr
  | MallocPtr !(MutableByteArray# RealWorld) !(IORef Finalizers)
  | PlainPtr !(MutableByteArray# RealWorld)

-- | The latest comes first.
type Finalizers = [IO ()]

type FinalizerPtr a = FunPtr (Ptr a -> IO ())
type FinalizerEnvPtr env a = FunPtr (Ptr env -> Ptr a -> IO ())

instance Eq (ForeignPtr a) where
  Managed p _ == Managed q _ = p == q

instance Ord (ForeignPtr a) where
  compare (Managed p _) (Managed q _) = compare p q

instance Show (ForeignPtr a) where
  showsPrec d (Managed p _) = showsPrec d p

unsafeForeignPtrToPtr :: ForeignPtr a -> Ptr a
unsafeForeignPtrToPtr (Managed p _) = p

castForeignPtr :: ForeignPtr a -> ForeignPtr b
castForeignPtr managed = unsafeCoerce managed

plusForeignPtr :: ForeignPtr a -> Int -> ForeignPtr b
plusForeignPtr (Managed p contents) n = Managed (plusPtr p n) contents

touchForeignPtr :: ForeignPtr a -> IO ()
touchForeignPtr (Managed _ contents) = touch contents

withForeignPtr, unsafeWithForeignPtr :: ForeignPtr a -> (Ptr a -> IO b) -> IO b
withForeignPtr (Managed p contents) use = use p <* touch contents
unsafeWithForeignPtr managed use = withForeignPtr managed use
{-# INLINE withForeignPtr #-}
{-# INLINE unsafeWithForeignPtr #-}

-- Making them

newForeignPtr_ :: Ptr a -> IO (ForeignPtr a)
newForeignPtr_ p = Managed p . PlainForeignPtr <$> newIORef []

newConcForeignPtr :: Ptr a -> IO () -> IO (ForeignPtr a)
newConcForeignPtr p finalizer = newForeignPtr_ p >>= \managed -> managed <$ addForeignPtrConcFinalizer managed finalizer

-- | Points into bytes, and takes no finalizers.
plainForeignPtr :: Bytes -> Int -> ForeignPtr a
plainForeignPtr bytes at = Managed (pointInto bytes at) (PlainPtr (unsafeCoerce bytes))
{-# INLINE plainForeignPtr #-}

mallocForeignPtr, mallocPlainForeignPtr :: forall a. Storable a => IO (ForeignPtr a)
mallocForeignPtr = mallocForeignPtrAlignedBytes (sizeOf (undefined :: a)) (alignment (undefined :: a))
mallocPlainForeignPtr = mallocPlainForeignPtrAlignedBytes (sizeOf (undefined :: a)) (alignment (undefined :: a))

mallocForeignPtrBytes, mallocPlainForeignPtrBytes :: Int -> IO (ForeignPtr a)
mallocForeignPtrBytes size = newCollected "mallocForeignPtrBytes" size 1 >>= takingFinalizers
mallocPlainForeignPtrBytes size = newCollected "mallocPlainForeignPtrBytes" size 1

mallocForeignPtrAlignedBytes, mallocPlainForeignPtrAlignedBytes :: Int -> Int -> IO (ForeignPtr a)
mallocForeignPtrAlignedBytes size multiple = newCollected "mallocForeignPtrAlignedBytes" size multiple >>= takingFinalizers
mallocPlainForeignPtrAlignedBytes size multiple = newCollected "mallocPlainForeignPtrAlignedBytes" size multiple

newCollected :: String -> Int -> Int -> IO (ForeignPtr a)
newCollected caller size multiple
  | size < 0 = errorWithoutStackTrace (caller ++ ": size must be >= 0")
  | otherwise = newAligned caller Collected size multiple >>= \(Pointer bytes at _) -> return $! plainForeignPtr bytes at
{-# INLINE newCollected #-}

takingFinalizers :: ForeignPtr a -> IO (ForeignPtr a)
takingFinalizers (Managed p@(Pointer bytes _ _) _) = Managed p . MallocPtr (unsafeCoerce bytes) <$> newIORef []

-- Finalizers

finalizersOf :: ForeignPtr a -> Maybe (IORef Finalizers)
finalizersOf (Managed _ contents) = case contents of
  PlainForeignPtr finalizers -> Just finalizers
  MallocPtr _ finalizers -> Just finalizers
  _ -> Nothing

-- | With the first finalizer, it makes the weak pointer that runs them all, and passes that on.
addFinalizerWith :: (Weak (IORef Finalizers) -> IO ()) -> ForeignPtr a -> IO () -> IO ()
addFinalizerWith watch managed finalizer = case finalizersOf managed of
  Nothing -> errorWithoutStackTrace "GHC.ForeignPtr: attempt to add a finalizer to a plain pointer or a final pointer"
  Just finalizers -> do
    isFirst <- atomicModifyIORef' finalizers (\earlier -> (finalizer : earlier, null earlier))
    when isFirst (mkWeakIORef finalizers (runFinalizers finalizers) >>= watch)

addForeignPtrConcFinalizer :: ForeignPtr a -> IO () -> IO ()
addForeignPtrConcFinalizer = addFinalizerWith (\_ -> return ())

addForeignPtrFinalizer :: FinalizerPtr a -> ForeignPtr a -> IO ()
addForeignPtrFinalizer finalizer managed@(Managed p _) =
  functionAt finalizer >>= \run -> addFinalizerWith finalizeAtExit managed (run p)

addForeignPtrFinalizerEnv :: FinalizerEnvPtr env a -> Ptr env -> ForeignPtr a -> IO ()
addForeignPtrFinalizerEnv finalizer env managed@(Managed p _) =
  functionAt finalizer >>= \run -> addFinalizerWith finalizeAtExit managed (run env p)

-- | The weak pointers with finalizers of C, the latest first, and how many may be added before those that have ended are removed.
dueAtExit :: IORef ([Weak (IORef Finalizers)], Int)
dueAtExit = unsafePerformIO (newIORef ([], 0))
{-# NOINLINE dueAtExit #-}

finalizeAtExit :: Weak (IORef Finalizers) -> IO ()
finalizeAtExit weak = do
  writeIORef atExit (Just (yield >> readIORef dueAtExit >>= mapM_ finalize . fst))
  stale <- atomicModifyIORef' dueAtExit $ \(due, room) -> if room > 0 then ((weak : due, room - 1), []) else (([weak], 0), due)
  live <- filterM (fmap isJust . deRefWeak) stale
  unless (null live) (atomicModifyIORef' dueAtExit (\(due, _) -> ((due ++ live, 64 + length live), ())))

finalizeForeignPtr :: ForeignPtr a -> IO ()
finalizeForeignPtr managed = mapM_ runFinalizers (finalizersOf managed)

runFinalizers :: IORef Finalizers -> IO ()
runFinalizers finalizers = atomicSwapIORef finalizers [] >>= sequence_

-- | Puts off the finalizers for as long as the block is reachable, for a byte string that keeps only that.
tieToBlock :: Bytes -> IORef Finalizers -> IO ()
tieToBlock bytes finalizers = readIORef finalizers >>= \due -> unless (null due) (() <$ mkWeak bytes finalizers Nothing)
