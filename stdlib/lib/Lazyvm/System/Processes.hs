-- | The machine's requests on processes, with failures as exceptions.
module Lazyvm.System.Processes (Identity (..), identity, sendSignal, spawn, ending, newPipe, succeeded) where

import Control.Monad (join)
import Data.IORef (IORef)
import Lazyvm.Base (Bytes, conTag)
import Lazyvm.IO.Handle (errnoError, newOwnedPair)
import Lazyvm.IO.Types (Handle, HandleState)
import Lazyvm.Mutable (packString)
import System.Exit (ExitCode (..))

foreign import prim "process.pipe" processPipe :: IORef HandleState -> IORef HandleState -> IO Int
foreign import prim "process.spawn" processSpawn :: Bytes -> Bytes -> Int -> Int -> Int -> Int -> IO Int
foreign import prim "process.status" processStatus :: Int -> IO Int
foreign import prim "process.signal" processSignal :: Int -> Int -> IO Int
foreign import prim "process.identity" processIdentity :: Int -> IO Int

-- | In the order of the machine's numbers.
data Identity = OwnProcess | ParentProcess | RealUser | EffectiveUser | RealGroup | EffectiveGroup

succeeded :: String -> Maybe FilePath -> Int -> IO Int
succeeded caller path code = if code < 0 then ioError (errnoError caller path code) else return code

identity :: Num n => String -> Identity -> IO n
identity caller which = processIdentity (conTag which) >>= fmap fromIntegral . succeeded caller Nothing

-- | Yields a negated errno on failure. A negative id means a process group.
sendSignal :: Int -> Int -> IO Int
sendSignal = processSignal

-- | The end to read, and the end to write.
newPipe :: String -> IO (Handle, Handle)
newPipe caller = newOwnedPair (\reader writer -> processPipe reader writer >>= succeeded caller Nothing)

-- | Takes the operands of @process.spawn@, and yields its result. As in C, a string ends at a zero.
spawn :: [String] -> [(String, String)] -> (Int, Int, Int) -> Int -> IO Int
spawn command environment (input, output, errors) flags =
  join (start <$> pack command <*> pack [name ++ '=' : value | (name, value) <- environment])
  where
    start packed variables = processSpawn packed variables input output errors flags
    pack = packString . concatMap ((++ "\0") . takeWhile (/= '\0'))

-- | Nothing while the process runs. A signal gives a negative code.
ending :: String -> Int -> IO (Maybe ExitCode)
ending caller pid = decode <$> (processStatus pid >>= succeeded caller Nothing)
  where
    decode 0 = Just ExitSuccess
    decode 512 = Nothing
    decode code = Just (ExitFailure (if code < 256 then code else 256 - code))
