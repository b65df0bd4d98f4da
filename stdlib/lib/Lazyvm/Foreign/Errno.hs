-- | The variable through which the functions of C report why they failed.
module Lazyvm.Foreign.Errno (errnoVariable) where

import Foreign.C.Types (CInt)
import Lazyvm.Mutable

errnoVariable :: IORef CInt
errnoVariable = unsafePerformIO (newIORef 0)
{-# NOINLINE errnoVariable #-}
