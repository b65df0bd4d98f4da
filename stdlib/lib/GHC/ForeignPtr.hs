{-# LANGUAGE MagicHash, PatternSynonyms #-}
-- | The parts of a @ForeignPtr@, and the cheaper ones that take no finalizers.
module GHC.ForeignPtr
  ( ForeignPtr (ForeignPtr), ForeignPtrContents (..), FinalizerPtr, FinalizerEnvPtr
  , newForeignPtr_, newConcForeignPtr, mallocForeignPtr, mallocForeignPtrBytes, mallocForeignPtrAlignedBytes
  , mallocPlainForeignPtr, mallocPlainForeignPtrBytes, mallocPlainForeignPtrAlignedBytes
  , addForeignPtrFinalizer, addForeignPtrFinalizerEnv, addForeignPtrConcFinalizer, finalizeForeignPtr
  , unsafeForeignPtrToPtr, castForeignPtr, plusForeignPtr, withForeignPtr, unsafeWithForeignPtr, touchForeignPtr
  ) where

import GHC.Ptr
import Lazyvm.Foreign.Managed
import Lazyvm.Unboxed (Addr#)

pattern ForeignPtr :: Addr# -> ForeignPtrContents -> ForeignPtr a
pattern ForeignPtr address contents = Managed (Ptr address) contents
