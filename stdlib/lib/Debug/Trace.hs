-- | Messages to the standard error stream from pure code.
module Debug.Trace
  ( trace, traceId, traceShow, traceShowId, traceStack, traceIO, traceM, traceShowM, putTraceMsg
  , traceEvent, traceEventIO, traceMarker, traceMarkerIO
  , {-# YIELDING #-}, traceWith, traceShowWith, traceEventWith, flushEventLog
  ) where

import Lazyvm.Base (Bytes, bytesLength)
import Lazyvm.Mutable (packString, unsafePerformIO)

foreign import prim "io.write" ioWrite :: Int -> Bytes -> Int -> Int -> IO Int

-- | Writes in one piece once the message is evaluated, so traces within it come first.
traceIO, putTraceMsg :: String -> IO ()
traceIO message = packString (foldr keep id message "\n") >>= \line -> () <$ ioWrite 2 line 0 (bytesLength line)
  where
    -- GHC's words, since its message goes through C.
    keep '\0' rest _ = rest "\nWARNING: previous trace message had null bytes\n"
    keep c rest ending = c : rest ending
putTraceMsg = traceIO

-- | The value passes through the action, so that the optimiser cannot evaluate it before the message.
trace, traceStack :: String -> a -> a
trace message x = unsafePerformIO (x <$ traceIO message)
traceStack = trace
{-# NOINLINE trace #-}

traceId :: String -> String
traceId message = trace message message

traceShow :: Show a => a -> b -> b
traceShow shown x = trace (show shown) x

traceShowId :: Show a => a -> a
traceShowId x = traceShow x x

traceM :: Applicative f => String -> f ()
traceM message = trace message (pure ())

traceShowM :: (Show a, Applicative f) => a -> f ()
traceShowM shown = traceM (show shown)

-- There is no event log, so these write nothing, as in GHC with its log off.

traceEvent, traceMarker :: String -> a -> a
traceEvent _ x = x
traceMarker _ x = x

traceEventIO, traceMarkerIO :: String -> IO ()
traceEventIO _ = return ()
traceMarkerIO _ = return ()

traceWith, traceEventWith :: (a -> String) -> a -> a
traceWith describe x = trace (describe x) x
traceEventWith describe x = traceEvent (describe x) x

traceShowWith :: Show b => (a -> b) -> a -> a
traceShowWith part = traceWith (show . part)

-- | There is no event log.
flushEventLog :: IO ()
flushEventLog = return ()
