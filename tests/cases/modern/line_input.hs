-- Haskeline on input that is no terminal, its history and completion, and handlers of signals.
import Control.Concurrent
import Control.Monad.IO.Class
import Control.Monad.Trans.Class
import Control.Monad.Trans.State
import Data.List (isPrefixOf)
import System.Console.Haskeline
import System.Console.Haskeline.History
import System.Posix.Signals

session :: InputT (StateT Int IO) ()
session = getInputLine "> " >>= \line -> case line of
  Nothing -> outputStrLn "bye"
  Just "key" -> getInputChar "key? " >>= outputStrLn . show >> session
  Just "secret" -> getPassword (Just '*') "password: " >>= outputStrLn . show >> session
  Just "stop" -> handleInterrupt (outputStrLn "interrupted") (withInterrupt (liftIO (raiseSignal sigINT >> threadDelay 9000000))) >> session
  Just other -> lift (modify (+ 1)) >> modifyHistory (addHistoryRemovingAllDupes other) >> session

main :: IO ()
main = do
  runStateT (runInputT defaultSettings (session >> (,) <$> haveTerminalUI <*> (historyLines <$> getHistory))) 0 >>= print
  let known word = return [simpleCompletion name | name <- ["a b", "a\"c", "bc"], word `isPrefixOf` name]
      completer = completeQuotedWord (Just '\\') "\"" known (completeWord (Just '\\') " " known)
  mapM_ (\before -> completer (reverse before, "") >>= print) ["x a\\ ", "x \"a", "\"x\" b", "z"]
  heard <- newEmptyMVar
  _ <- installHandler sigUSR1 (Catch (putMVar heard "first")) Nothing
  mapM_ (\_ -> raiseSignal sigUSR1 >> takeMVar heard >>= putStrLn) [(), ()]
  Catch earlier <- installHandler sigUSR1 (CatchInfo (putMVar heard . show . siginfoSignal)) Nothing
  raiseSignal sigUSR1 >> takeMVar heard >>= putStrLn
  earlier >> takeMVar heard >>= putStrLn
  _ <- installHandler sigTERM Ignore Nothing
  raiseSignal sigTERM
  print [inSignalSet signal (deleteSignal sigINT (addSignal sigINT (addSignal sigHUP emptySignalSet))) | signal <- [sigHUP, sigINT]]
