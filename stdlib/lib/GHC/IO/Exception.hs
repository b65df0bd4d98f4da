-- | The exceptions of input and output, with their constructors.
module GHC.IO.Exception
  ( IOException (..), IOError, IOErrorType (..), ioError, ioException, userError, unsupportedOperation
  , ExitCode (..), AsyncException (..), SomeAsyncException (..), asyncExceptionToException, asyncExceptionFromException
  , BlockedIndefinitelyOnMVar (..), BlockedIndefinitelyOnSTM (..), Deadlock (..), AllocationLimitExceeded (..)
  , AssertionFailed (..), CompactionFailed (..), ArrayException (..)
  ) where

import Control.Exception
import Lazyvm.Exception (ExitCode (..))
import Lazyvm.IO.Types

ioException :: IOException -> IO a
ioException = throwIO

unsupportedOperation :: IOError
unsupportedOperation = IOError Nothing UnsupportedOperation "" "Operation is not supported" Nothing Nothing
