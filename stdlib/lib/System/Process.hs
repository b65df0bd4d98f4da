-- | Runs other programs. Arguments pass through a shell only with 'shell' and the functions that take a command line.
module System.Process
  ( createProcess, createProcess_, shell, proc, CreateProcess (..), CmdSpec (..), StdStream (..), ProcessHandle
  , callProcess, callCommand, spawnProcess, spawnCommand
  , readCreateProcess, readProcess, readCreateProcessWithExitCode, readProcessWithExitCode
  , withCreateProcess, cleanupProcess, showCommandForUser
  , Pid, getPid, getCurrentPid, waitForProcess, getProcessExitCode, terminateProcess, interruptProcessGroupOf, createPipe
  , runProcess, runCommand, runInteractiveProcess, runInteractiveCommand, system, rawSystem
  , {-# YIELDING #-}, createPipeFd
  ) where

import Control.Concurrent
import Control.Exception
import Control.Monad (unless, when)
import Data.Char (isAlphaNum)
import Foreign.C.Types (CInt)
import Lazyvm.IO.Types (IOErrorType (..), IOException (..))
import Lazyvm.System.Processes
import Lazyvm.System.Spawn
import System.Exit (ExitCode (..))
import System.IO
import System.IO.Error (catchIOError, isResourceVanishedError)
import qualified System.Posix.IO as Descriptors

plain :: CmdSpec -> CreateProcess
plain command = CreateProcess command Nothing Nothing Inherit Inherit Inherit False False False False False False Nothing Nothing False

proc :: FilePath -> [String] -> CreateProcess
proc program = plain . RawCommand program

shell :: String -> CreateProcess
shell = plain . ShellCommand

-- | It closes the handles that it is given, but for the standard ones.
createProcess :: CreateProcess -> IO Started
createProcess = handOver "createProcess"

handOver :: String -> CreateProcess -> IO Started
handOver caller request = startProcess caller request <* mapM_ (close . ($ request)) [std_in, std_out, std_err]
  where
    close (UseHandle h) = when (h `notElem` [stdin, stdout, stderr]) (hClose h)
    close _ = return ()

createProcess_ :: String -> CreateProcess -> IO Started
createProcess_ = startProcess

withCreateProcess :: CreateProcess -> (Maybe Handle -> Maybe Handle -> Maybe Handle -> ProcessHandle -> IO a) -> IO a
withCreateProcess = within . createProcess

within :: IO Started -> (Maybe Handle -> Maybe Handle -> Maybe Handle -> ProcessHandle -> IO a) -> IO a
within start use = bracket start cleanupProcess (\(input, output, errors, process) -> use input output errors process)

cleanupProcess :: Started -> IO ()
cleanupProcess (input, output, errors, process) = do
  terminateProcess process
  mapM_ (unlessReaderLeft . hClose) input
  mapM_ (mapM_ hClose) [output, errors]
  getPid process >>= mapM_ (\_ -> forkIO (waitForProcess process `catch` interrupted >> return ()))
  where
    interrupted :: AsyncException -> IO ExitCode
    interrupted _ = return ExitSuccess

unlessReaderLeft :: IO () -> IO ()
unlessReaderLeft action = action `catchIOError` \e -> unless (isResourceVanishedError e) (ioError e)

terminateProcess, interruptProcessGroupOf :: ProcessHandle -> IO ()
terminateProcess = signalStarted "terminateProcess" 15 id
interruptProcessGroupOf = signalStarted "interruptProcessGroupOf" 2 negate

getCurrentPid :: IO Pid
getCurrentPid = identity "getCurrentPid" OwnProcess

createPipe :: IO (Handle, Handle)
createPipe = newPipe "createPipe"

createPipeFd :: IO (CInt, CInt)
createPipeFd = (\(reader, writer) -> (fromIntegral reader, fromIntegral writer)) <$> Descriptors.createPipe

-- Starting without waiting

launch :: String -> CreateProcess -> IO ProcessHandle
launch caller = fmap (\(_, _, _, process) -> process) . handOver caller

spawnProcess :: FilePath -> [String] -> IO ProcessHandle
spawnProcess program = launch "spawnProcess" . proc program

spawnCommand, runCommand :: String -> IO ProcessHandle
spawnCommand = launch "spawnCommand" . shell
runCommand = launch "runCommand" . shell

runProcess :: FilePath -> [String] -> Maybe FilePath -> Maybe [(String, String)] -> Maybe Handle -> Maybe Handle -> Maybe Handle -> IO ProcessHandle
runProcess program arguments folder variables input output errors = launch "runProcess"
  (proc program arguments) { cwd = folder, env = variables, std_in = use input, std_out = use output, std_err = use errors }
  where use = maybe Inherit UseHandle

interactive :: String -> CreateProcess -> IO (Handle, Handle, Handle, ProcessHandle)
interactive caller request = do
  (Just input, Just output, Just errors, process) <- startProcess caller request { std_in = CreatePipe, std_out = CreatePipe, std_err = CreatePipe }
  return (input, output, errors, process)

runInteractiveProcess :: FilePath -> [String] -> Maybe FilePath -> Maybe [(String, String)] -> IO (Handle, Handle, Handle, ProcessHandle)
runInteractiveProcess program arguments folder variables =
  interactive "runInteractiveProcess" (proc program arguments) { cwd = folder, env = variables }

runInteractiveCommand :: String -> IO (Handle, Handle, Handle, ProcessHandle)
runInteractiveCommand = interactive "runInteractiveCommand" . shell

-- Waiting

finish :: String -> CreateProcess -> IO ExitCode
finish caller request = within (startProcess caller request { delegate_ctlc = True }) (\_ _ _ -> waitForProcess)

system :: String -> IO ExitCode
system "" = ioError (IOError Nothing InvalidArgument "system" "null command" Nothing Nothing)
system line = finish "system" (shell line)

rawSystem :: String -> [String] -> IO ExitCode
rawSystem program = finish "rawSystem" . proc program

callProcess :: FilePath -> [String] -> IO ()
callProcess program = call "callProcess" . proc program

callCommand :: String -> IO ()
callCommand = call "callCommand" . shell

call :: String -> CreateProcess -> IO ()
call caller request = finish caller request >>= insist caller request

insist :: String -> CreateProcess -> ExitCode -> IO ()
insist _ _ ExitSuccess = return ()
insist caller request (ExitFailure code) =
  ioError (IOError Nothing OtherError (caller ++ ": " ++ command ++ " (exit " ++ show code ++ ")") "" Nothing Nothing)
  where
    command = case cmdspec request of
      ShellCommand line -> line
      RawCommand program arguments -> unwords (program : map show arguments)

readProcess :: FilePath -> [String] -> String -> IO String
readProcess program = readCreateProcess . proc program

readProcessWithExitCode :: FilePath -> [String] -> String -> IO (ExitCode, String, String)
readProcessWithExitCode program = readCreateProcessWithExitCode . proc program

readCreateProcess :: CreateProcess -> String -> IO String
readCreateProcess request text = do
  (code, output, _) <- converse "readCreateProcess" request { std_err = if std_err request == CreatePipe then Inherit else std_err request } text
  output <$ insist "readCreateProcess" request code

readCreateProcessWithExitCode :: CreateProcess -> String -> IO (ExitCode, String, String)
readCreateProcessWithExitCode request = converse "readCreateProcessWithExitCode" request { std_err = CreatePipe }

-- | Each output has a thread that drains it, so the child never waits for us while we wait for it.
converse :: String -> CreateProcess -> String -> IO (ExitCode, String, String)
converse caller request text =
  within (startProcess caller request { std_in = CreatePipe, std_out = CreatePipe }) $ \input output errors process ->
    draining output $ \awaitOutput -> draining errors $ \awaitErrors -> do
      mapM_ (\h -> unlessReaderLeft (hPutStr h text) >> unlessReaderLeft (hClose h)) input
      (written, complaints) <- (,) <$> awaitOutput <*> awaitErrors
      code <- waitForProcess process
      return (code, written, complaints)

draining :: Maybe Handle -> (IO String -> IO a) -> IO a
draining Nothing use = use (return "")
draining (Just h) use = do
  result <- newEmptyMVar
  let drain = hGetContents h >>= \text -> text <$ evaluate (length text)
  bracket (forkIOWithUnmask (\unmask -> try (unmask drain) >>= putMVar result)) killThread $ \_ ->
    use (takeMVar result >>= either (\e -> throwIO (e :: SomeException)) return)

-- | With quotes where a POSIX shell would need them.
showCommandForUser :: FilePath -> [String] -> String
showCommandForUser program arguments = unwords (map quoted (program : arguments))
  where
    quoted word
      | not (null word) && all (\c -> isAlphaNum c || c `elem` "-_/@.") word = word
      | otherwise = '\'' : concatMap (\c -> if c == '\'' then "'\\''" else [c]) word ++ "'"
