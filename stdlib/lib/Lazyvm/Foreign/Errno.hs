-- | The variable through which the functions of C report why they failed.
module Lazyvm.Foreign.Errno (errnoVariable, reportingErrno) where

import Foreign.C.Types (CInt)
import Lazyvm.Exception (catch)
import Lazyvm.IO.Types (IOException (..))
import Lazyvm.Mutable

errnoVariable :: IORef CInt
errnoVariable = unsafePerformIO (newIORef 0)
{-# NOINLINE errnoVariable #-}

-- | Yields the given result in place of an exception, whose code it keeps. That is @EBADF@ if it has none.
reportingErrno :: a -> IO a -> IO a
reportingErrno failure action = action `catch` \e -> failure <$ writeIORef errnoVariable (maybe 9 fromIntegral (ioe_errno e))
