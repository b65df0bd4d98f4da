-- | Turns the error codes of C into exceptions.
module Foreign.C.Error (module Foreign.C.Error, module Lazyvm.Foreign.ErrorCodes) where

import Control.Monad (void)
import Lazyvm.Foreign.Errno
import Lazyvm.Foreign.ErrorCodes
import Lazyvm.Foreign.Pointer (Ptr, isNull)
import Lazyvm.IO.Handle (errnoError)
import Lazyvm.IO.Types
import Lazyvm.Mutable (readIORef, writeIORef)

getErrno :: IO Errno
getErrno = Errno <$> readIORef errnoVariable

resetErrno :: IO ()
resetErrno = writeIORef errnoVariable 0

errnoToIOError :: String -> Errno -> Maybe Handle -> Maybe String -> IOError
errnoToIOError caller (Errno code) handle path = (errnoError caller path (negate (fromIntegral code))) { ioe_handle = handle }

throwErrno :: String -> IO a
throwErrno caller = getErrno >>= \code -> ioError (errnoToIOError caller code Nothing Nothing)

throwErrnoPath :: String -> FilePath -> IO a
throwErrnoPath caller path = getErrno >>= \code -> ioError (errnoToIOError caller code Nothing (Just path))

-- By a test of the result. With @Retry@, an interrupted action runs again, and with @MayBlock@ so
-- does one that would have to wait, after the last argument has.

throwErrnoIf, throwErrnoIfRetry :: (a -> Bool) -> String -> IO a -> IO a
throwErrnoIf hasFailed caller action = action >>= \result -> if hasFailed result then throwErrno caller else return result
throwErrnoIfRetry hasFailed caller action = throwErrnoIfRetryMayBlock hasFailed caller action (throwErrno caller)

throwErrnoIfRetryMayBlock :: (a -> Bool) -> String -> IO a -> IO b -> IO a
throwErrnoIfRetryMayBlock hasFailed caller action wait = attempt
  where
    attempt = action >>= \result -> if hasFailed result then getErrno >>= recover else return result
    recover code
      | code == eINTR = attempt
      | code == eAGAIN = wait >> attempt
      | otherwise = throwErrno caller

throwErrnoPathIf :: (a -> Bool) -> String -> FilePath -> IO a -> IO a
throwErrnoPathIf hasFailed caller path action = action >>= \result ->
  if hasFailed result then throwErrnoPath caller path else return result

throwErrnoIf_, throwErrnoIfRetry_ :: (a -> Bool) -> String -> IO a -> IO ()
throwErrnoIf_ hasFailed caller = void . throwErrnoIf hasFailed caller
throwErrnoIfRetry_ hasFailed caller = void . throwErrnoIfRetry hasFailed caller

throwErrnoIfRetryMayBlock_ :: (a -> Bool) -> String -> IO a -> IO b -> IO ()
throwErrnoIfRetryMayBlock_ hasFailed caller action = void . throwErrnoIfRetryMayBlock hasFailed caller action

throwErrnoPathIf_ :: (a -> Bool) -> String -> FilePath -> IO a -> IO ()
throwErrnoPathIf_ hasFailed caller path = void . throwErrnoPathIf hasFailed caller path

-- On -1

throwErrnoIfMinus1, throwErrnoIfMinus1Retry :: (Eq a, Num a) => String -> IO a -> IO a
throwErrnoIfMinus1 = throwErrnoIf (== -1)
throwErrnoIfMinus1Retry = throwErrnoIfRetry (== -1)

throwErrnoIfMinus1_, throwErrnoIfMinus1Retry_ :: (Eq a, Num a) => String -> IO a -> IO ()
throwErrnoIfMinus1_ = throwErrnoIf_ (== -1)
throwErrnoIfMinus1Retry_ = throwErrnoIfRetry_ (== -1)

throwErrnoIfMinus1RetryMayBlock :: (Eq a, Num a) => String -> IO a -> IO b -> IO a
throwErrnoIfMinus1RetryMayBlock = throwErrnoIfRetryMayBlock (== -1)

throwErrnoIfMinus1RetryMayBlock_ :: (Eq a, Num a) => String -> IO a -> IO b -> IO ()
throwErrnoIfMinus1RetryMayBlock_ = throwErrnoIfRetryMayBlock_ (== -1)

throwErrnoPathIfMinus1 :: (Eq a, Num a) => String -> FilePath -> IO a -> IO a
throwErrnoPathIfMinus1 = throwErrnoPathIf (== -1)

throwErrnoPathIfMinus1_ :: (Eq a, Num a) => String -> FilePath -> IO a -> IO ()
throwErrnoPathIfMinus1_ = throwErrnoPathIf_ (== -1)

-- On null

throwErrnoIfNull, throwErrnoIfNullRetry :: String -> IO (Ptr a) -> IO (Ptr a)
throwErrnoIfNull = throwErrnoIf isNull
throwErrnoIfNullRetry = throwErrnoIfRetry isNull

throwErrnoIfNullRetryMayBlock :: String -> IO (Ptr a) -> IO b -> IO (Ptr a)
throwErrnoIfNullRetryMayBlock = throwErrnoIfRetryMayBlock isNull

throwErrnoPathIfNull :: String -> FilePath -> IO (Ptr a) -> IO (Ptr a)
throwErrnoPathIfNull = throwErrnoPathIf isNull
