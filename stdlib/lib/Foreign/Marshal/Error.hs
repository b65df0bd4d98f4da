-- | Turns the results by which a function reports failure into exceptions.
module Foreign.Marshal.Error (throwIf, throwIf_, throwIfNeg, throwIfNeg_, throwIfNull, void) where

import Control.Monad (void)
import Lazyvm.Foreign.Pointer

throwIf :: (a -> Bool) -> (a -> String) -> IO a -> IO a
throwIf hasFailed explain action = action >>= \result ->
  if hasFailed result then ioError (userError (explain result)) else return result

throwIf_ :: (a -> Bool) -> (a -> String) -> IO a -> IO ()
throwIf_ hasFailed explain action = void (throwIf hasFailed explain action)

throwIfNeg :: (Ord a, Num a) => (a -> String) -> IO a -> IO a
throwIfNeg = throwIf (< 0)

throwIfNeg_ :: (Ord a, Num a) => (a -> String) -> IO a -> IO ()
throwIfNeg_ = throwIf_ (< 0)

throwIfNull :: String -> IO (Ptr a) -> IO (Ptr a)
throwIfNull message = throwIf isNull (const message)
