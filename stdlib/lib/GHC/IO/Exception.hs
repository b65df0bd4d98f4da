-- | The exceptions of input and output, with their constructors.
module GHC.IO.Exception
  ( IOException (IOError, ioe_handle, ioe_type, ioe_location, ioe_description, ioe_errno, ioe_filename)
  , IOError, IOErrorType (..), ioError, ioException, userError, unsupportedOperation
  , ExitCode (..), AsyncException (..), SomeAsyncException (..), asyncExceptionToException, asyncExceptionFromException
  , BlockedIndefinitelyOnMVar (..), BlockedIndefinitelyOnSTM (..), Deadlock (..), AllocationLimitExceeded (..)
  , AssertionFailed (..), CompactionFailed (..), ArrayException (..)
  ) where

import Control.Exception
import Lazyvm.Exception (ExitCode (..))
import Lazyvm.IO.Fields
import Lazyvm.IO.Types (IOErrorType (..))

ioException :: IOException -> IO a
ioException = throwIO

unsupportedOperation :: IOError
unsupportedOperation = IOError Nothing UnsupportedOperation "" "Operation is not supported" Nothing Nothing
