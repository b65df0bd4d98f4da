-- | Starts a process as a 'CreateProcess' describes it, and waits for it.
module Lazyvm.System.Spawn
  ( CreateProcess (..), CmdSpec (..), StdStream (..), ProcessHandle, Pid, Started
  , startProcess, getPid, getProcessExitCode, waitForProcess, signalStarted
  ) where

import Control.Concurrent (MVar, modifyMVar, newMVar, readMVar, threadDelay)
import Control.Exception (AsyncException (UserInterrupt), mask_, onException, throwIO)
import Control.Monad (unless, void, when, zipWithM)
import Data.Maybe (catMaybes, fromMaybe, isJust)
import Data.String (IsString (..))
import Lazyvm.IO.Handle (isWritable, openState)
import Lazyvm.IO.Types (Handle (..), IOErrorType (..), IOException (..))
import Lazyvm.System.Processes
import System.Directory (findExecutable)
import System.Environment (getEnvironment)
import System.Exit (ExitCode (..))
import System.IO (hClose, hFlush)
import System.Posix.Types (CPid, GroupID, UserID)

data CmdSpec = ShellCommand String | RawCommand FilePath [String]
  deriving (Eq, Show)

instance IsString CmdSpec where fromString = ShellCommand

data StdStream = Inherit | UseHandle Handle | CreatePipe | NoStream
  deriving (Eq, Show)

data CreateProcess = CreateProcess
  { cmdspec :: CmdSpec
  , cwd :: Maybe FilePath
  , env :: Maybe [(String, String)]
  , std_in, std_out, std_err :: StdStream
  , close_fds, create_group, delegate_ctlc, detach_console, create_new_console, new_session :: Bool
  , child_group :: Maybe GroupID
  , child_user :: Maybe UserID
  , use_process_jobs :: Bool
  }
  deriving (Eq, Show)

type Pid = CPid

-- | The id is given up once the process has ended, since another may then get it.
data ProcessHandle = ProcessHandle { state :: MVar (Either ExitCode Int), passesCtrlC :: Bool }

type Started = (Maybe Handle, Maybe Handle, Maybe Handle, ProcessHandle)

-- | One of the child's streams: the machine's number for its file, and the two ends of its pipe.
data Connection = Connection { file :: Int, ours :: Maybe Handle, theirs :: Maybe Handle }

connect :: String -> Int -> StdStream -> IO Connection
connect caller standard stream = case stream of
  Inherit -> return (Connection standard Nothing Nothing)
  NoStream -> return (Connection (-1) Nothing Nothing)
  UseHandle h -> Connection (handleFile h) Nothing Nothing <$ (openState caller h >> when (isWritable h) (hFlush h))
  CreatePipe -> (\(reader, writer) -> if standard == 0 then piped writer reader else piped reader writer) <$> newPipe caller
  where piped parent child = Connection (handleFile child) (Just parent) (Just child)

startProcess :: String -> CreateProcess -> IO Started
startProcess caller request = mask_ $ do
  when (isJust (child_user request) || isJust (child_group request)) $
    ioError (IOError Nothing UnsupportedOperation caller "child_user and child_group are not supported" Nothing (Just name))
  path <- if '/' `elem` name then return (Just name) else findExecutable name
  environment <- maybe getEnvironment return (env request)
  connections@[input, output, errors] <- zipWithM (connect caller) [0 ..] streams
  let close end = mapM_ hClose (catMaybes (map end connections))
      start found = spawn (fromMaybe "" (cwd request) : found : name : arguments) environment (file input, file output, file errors) flags
  pid <- (maybe (return noSuchFile) start path >>= succeeded (caller ++ ": posix_spawnp") (Just name))
    `onException` (close theirs >> close ours)
  close theirs
  -- This keeps the handles, and so their files, until the child has its own.
  sequence_ [openState caller h | UseHandle h <- streams]
  running <- newMVar (Right pid)
  return (ours input, ours output, ours errors, ProcessHandle running (delegate_ctlc request))
  where
    (name, arguments) = case cmdspec request of
      ShellCommand line -> ("/bin/sh", ["-c", line])
      RawCommand program given -> (program, given)
    streams = [std_in request, std_out request, std_err request]
    flags = fromEnum (create_group request) + 2 * fromEnum (new_session request)
    noSuchFile = -2

getPid :: ProcessHandle -> IO (Maybe Pid)
getPid process = either (const Nothing) (Just . fromIntegral) <$> readMVar (state process)

getProcessExitCode :: ProcessHandle -> IO (Maybe ExitCode)
getProcessExitCode process = do
  (code, isNews) <- mask_ $ modifyMVar (state process) $ \known -> case known of
    Left code -> return (known, (Just code, False))
    Right pid -> (\code -> (maybe known Left code, (code, True))) <$> ending "getProcessExitCode" pid
  when (isNews && passesCtrlC process && code == Just (ExitFailure (-2))) (throwIO UserInterrupt)
  return code

-- | It asks at growing intervals, so other threads run meanwhile, and an exception can end the wait.
waitForProcess :: ProcessHandle -> IO ExitCode
waitForProcess process = go 50
  where go pause = getProcessExitCode process >>= maybe (threadDelay pause >> go (min 10000 (pause + pause `div` 8))) return

-- | Sends a signal to the id that a function makes of the process's, unless the process has ended.
signalStarted :: String -> Int -> (Int -> Int) -> ProcessHandle -> IO ()
signalStarted caller signal target process = modifyMVar (state process) (\known -> (known, ()) <$ mapM_ send known)
  where
    send pid = sendSignal (target pid) signal >>= \code -> unless (code == noSuchProcess) (void (succeeded caller Nothing code))
    noSuchProcess = -3
