-- Other programs, through pipes, files and signals.
import Control.Concurrent
import Control.Exception
import System.Directory
import System.Environment (setEnv)
import System.Exit
import System.IO
import System.Posix.Signals
import System.Process
import System.Timeout (timeout)

attempt :: Show a => IO a -> IO ()
attempt action = try action >>= either (\e -> print (e :: IOException)) print

main :: IO ()
main = do
  -- No shell sees these.
  readProcess "printf" ["%s|", "two words", "$HOME", "; exit 1", "", "'\""] "" >>= putStrLn
  -- More than a pipe holds, both ways and on both outputs.
  (code, out, err) <- readProcessWithExitCode "sh" ["-c", "tee /dev/stderr; exit 7"] (concatMap show [1 .. 40000 :: Int])
  print (code, length out, out == err)
  attempt (readProcess "true" [] (replicate 200000 'x'))
  attempt (readProcess "sh" ["-c", "exit 2"] "")
  attempt (callProcess "false" [])
  attempt (callCommand "exit 3")
  attempt (readProcess "no-such-program" [] "")
  attempt (rawSystem "./no-such-program" [])
  attempt (system "kill -9 $$")
  setEnv "GREETING" "hello"
  createDirectory "inner"
  readCreateProcess (shell "echo $GREETING") "" >>= putStr
  readCreateProcess (shell "echo $GREETING $OTHER ${PWD##*/}") { env = Just [("OTHER", "a=b")], cwd = Just "inner" } "" >>= putStr
  file <- openFile "inner/log" WriteMode
  hPutStrLn file "first"
  (_, _, _, writer) <- createProcess (proc "echo" ["second"]) { std_out = UseHandle file }
  waitForProcess writer >>= print
  hIsClosed file >>= print
  readFile "inner/log" >>= putStr
  withCreateProcess (proc "cat" []) { std_in = CreatePipe, std_out = CreatePipe } $ \(Just to) (Just from) _ cat -> do
    hPutStrLn to "ping" >> hFlush to
    hGetLine from >>= putStrLn
    getProcessExitCode cat >>= print
    hClose to
    waitForProcess cat >>= print
    getPid cat >>= print
  (reader, end) <- createPipe
  _ <- createProcess (proc "echo" ["through a pipe"]) { std_out = UseHandle end }
  hGetContents reader >>= putStr
  sleeper <- spawnProcess "sleep" ["60"]
  terminateProcess sleeper
  waitForProcess sleeper >>= print
  (_, _, _, leader) <- createProcess (proc "sleep" ["60"]) { create_group = True }
  getPid leader >>= mapM_ (signalProcessGroup sigKILL)
  waitForProcess leader >>= print
  timeout 20000 (readProcess "sleep" ["60"] "") >>= print
  putStrLn (showCommandForUser "ls" ["a b", "it's", "", "-l"])
  removeDirectoryRecursive "inner"
