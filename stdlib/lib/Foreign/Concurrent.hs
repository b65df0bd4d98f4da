-- | Finalizers that are Haskell actions.
module Foreign.Concurrent (newForeignPtr, addForeignPtrFinalizer) where

import Foreign.Ptr (Ptr)
import Lazyvm.Foreign.Managed (ForeignPtr, addForeignPtrConcFinalizer, newConcForeignPtr)

newForeignPtr :: Ptr a -> IO () -> IO (ForeignPtr a)
newForeignPtr = newConcForeignPtr

addForeignPtrFinalizer :: ForeignPtr a -> IO () -> IO ()
addForeignPtrFinalizer = addForeignPtrConcFinalizer
