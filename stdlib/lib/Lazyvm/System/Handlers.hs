-- | Handlers of signals. The machine writes the number of each signal that has one to a pipe, and a
-- thread that reads the pipe starts the handler in a thread of its own.
module Lazyvm.System.Handlers
  ( Signal, Handler (..), SignalInfo (..), SignalSpecificInfo (..), installHandler
  , SignalSet, emptySignalSet, fullSignalSet, reservedSignals, addSignal, deleteSignal, inSignalSet
  ) where

import Control.Concurrent
import Control.Monad (forever, void)
import Data.Bits
import Data.Maybe (fromMaybe)
import Data.Word (Word64)
import Foreign.C.Error (Errno, eOK)
import Foreign.C.Types (CInt)
import Lazyvm.IO.Types (Handle (..))
import Lazyvm.System.Processes
import System.IO (hGetChar, hSetBinaryMode)
import System.IO.Unsafe (unsafePerformIO)

foreign import prim "io.set" setSetting :: Int -> Int -> Int -> IO Int

type Signal = CInt

-- | 'Default' gives a signal the action that it had when the program started.
data Handler = Default | Ignore | Catch (IO ()) | CatchOnce (IO ()) | CatchInfo (SignalInfo -> IO ()) | CatchInfoOnce (SignalInfo -> IO ())

data SignalInfo = SignalInfo { siginfoSignal :: Signal, siginfoError :: Errno, siginfoSpecific :: SignalSpecificInfo }

data SignalSpecificInfo = NoSignalSpecificInfo

-- | The end of the pipe that the machine writes to, once there is one, and the handlers.
installed :: MVar (Maybe Handle, [(Signal, Handler)])
installed = unsafePerformIO (newMVar (Nothing, []))
{-# NOINLINE installed #-}

-- | Yields the handler that it replaces. As in GHC, the set is not used.
installHandler :: Signal -> Handler -> Maybe SignalSet -> IO Handler
installHandler signal handler _ = modifyMVar installed $ \(opened, handlers) -> do
  pipe <- maybe listen return opened
  let setting = case handler of { Default -> restore; _ -> report }
  _ <- setSetting (handleFile pipe) setting (fromIntegral signal) >>= succeeded "installHandler" Nothing
  return ((Just pipe, (signal, handler) : filter ((/= signal) . fst) handlers), fromMaybe Default (lookup signal handlers))
  where
    report = 7
    restore = 8

listen :: IO Handle
listen = do
  (reader, writer) <- newPipe "installHandler"
  hSetBinaryMode reader True
  writer <$ forkIOWithUnmask (\unmask -> unmask (forever (hGetChar reader >>= deliver . fromIntegral . fromEnum)))

deliver :: Signal -> IO ()
deliver signal = readMVar installed >>= \(_, handlers) -> case lookup signal handlers of
  Just (Catch action) -> start action
  Just (CatchInfo action) -> start (action info)
  Just (CatchOnce action) -> once action
  Just (CatchInfoOnce action) -> once (action info)
  _ -> return ()
  where
    info = SignalInfo signal eOK NoSignalSpecificInfo
    start = void . forkIO
    once action = installHandler signal Default Nothing >> start action

newtype SignalSet = SignalSet Word64

infixr `addSignal`, `deleteSignal`

emptySignalSet, fullSignalSet, reservedSignals :: SignalSet
emptySignalSet = SignalSet 0
fullSignalSet = SignalSet maxBound
reservedSignals = foldr addSignal emptySignalSet [4, 7, 8, 11, 27]

addSignal, deleteSignal :: Signal -> SignalSet -> SignalSet
addSignal signal (SignalSet bits) = SignalSet (setBit bits (fromIntegral signal - 1))
deleteSignal signal (SignalSet bits) = SignalSet (clearBit bits (fromIntegral signal - 1))

inSignalSet :: Signal -> SignalSet -> Bool
inSignalSet signal (SignalSet bits) = testBit bits (fromIntegral signal - 1)
