{-# LANGUAGE BangPatterns, MagicHash, PatternSynonyms, ViewPatterns #-}
-- | Pointers, with the constructors by which GHC unboxes them.
module GHC.Ptr
  ( Ptr (Ptr), FunPtr (FunPtr), nullPtr, castPtr, plusPtr, alignPtr, minusPtr
  , nullFunPtr, castFunPtr, castFunPtrToPtr, castPtrToFunPtr
  ) where

import Lazyvm.Foreign.Pointer
import Lazyvm.Foreign.Ptr
import Lazyvm.Unboxed (Addr#)

pattern Ptr :: Addr# -> Ptr a
pattern Ptr address <- (toAddr -> !address) where Ptr address = fromAddr address

pattern FunPtr :: Addr# -> FunPtr a
pattern FunPtr address = FunPointer (Ptr address)
