{-# LANGUAGE GeneralizedNewtypeDeriving, RankNTypes #-}
-- | Reads lines from the user, with editing, history and completion if the input is a terminal.
module System.Console.Haskeline
  ( InputT, runInputT, runInputTBehavior, runInputTWithPrefs, runInputTBehaviorWithPrefs, haveTerminalUI, mapInputT, withRunInBase
  , Behavior, defaultBehavior, useFileHandle, useFile, preferTerm, Prefs, defaultPrefs
  , Settings (..), defaultSettings, setComplete
  , getInputLine, getInputLineWithInitial, getInputChar, getPassword, waitForAnyKey, outputStr, outputStrLn, getExternalPrint
  , getHistory, putHistory, modifyHistory, withInterrupt, Interrupt (..), handleInterrupt
  , module System.Console.Haskeline.Completion
  ) where

import Control.Concurrent (myThreadId, throwTo)
import Control.Monad (forM_, void, when)
import Control.Monad.Catch
import Control.Monad.Fix (MonadFix)
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Control.Monad.Trans.Reader
import Data.Char (isPrint, isSpace)
import Data.IORef
import Data.Maybe (isJust)
import Lazyvm.LineEditor
import System.Console.Haskeline.Completion
import System.Console.Haskeline.History
import System.IO
import qualified System.Posix.Signals as Signals

data Settings m = Settings { complete :: CompletionFunc m, historyFile :: Maybe FilePath, autoAddHistory :: Bool }

defaultSettings :: MonadIO m => Settings m
defaultSettings = Settings completeFilename Nothing True

setComplete :: CompletionFunc m -> Settings m -> Settings m
setComplete f settings = settings { complete = f }

-- | Where the input comes from.
data Behavior = Standard | FromHandle Handle | FromFile FilePath

defaultBehavior, preferTerm :: Behavior
defaultBehavior = Standard
preferTerm = Standard

useFileHandle :: Handle -> Behavior
useFileHandle = FromHandle

useFile :: FilePath -> Behavior
useFile = FromFile

-- | How many lines of history are kept.
newtype Prefs = Prefs Int

defaultPrefs :: Prefs
defaultPrefs = Prefs 100

-- | It has the terminal to draw on if lines are edited.
data Session m = Session { settingsOf :: Settings m, input :: Handle, screen :: Maybe Handle, history :: IORef History }

newtype InputT m a = InputT (ReaderT (Session m) m a)
  deriving (Functor, Applicative, Monad, MonadFail, MonadFix, MonadIO, MonadThrow, MonadCatch, MonadMask)

instance MonadTrans InputT where
  lift = InputT . lift

inSession :: (Session m -> m a) -> InputT m a
inSession = InputT . ReaderT

withRunInBase :: Monad m => ((forall a. InputT m a -> m a) -> m b) -> InputT m b
withRunInBase body = inSession (\session -> body (\(InputT action) -> runReaderT action session))

mapInputT :: (forall b. m b -> m b) -> InputT m a -> InputT m a
mapInputT f (InputT action) = InputT (mapReaderT f action)

runInputT :: (MonadIO m, MonadMask m) => Settings m -> InputT m a -> m a
runInputT = runInputTBehavior defaultBehavior

runInputTBehavior :: (MonadIO m, MonadMask m) => Behavior -> Settings m -> InputT m a -> m a
runInputTBehavior behavior = runInputTBehaviorWithPrefs behavior defaultPrefs

runInputTWithPrefs :: (MonadIO m, MonadMask m) => Prefs -> Settings m -> InputT m a -> m a
runInputTWithPrefs = runInputTBehaviorWithPrefs defaultBehavior

runInputTBehaviorWithPrefs :: (MonadIO m, MonadMask m) => Behavior -> Prefs -> Settings m -> InputT m a -> m a
runInputTBehaviorWithPrefs behavior (Prefs most) settings (InputT action) = case behavior of
  FromFile path -> bracket (liftIO (openFile path ReadMode)) (liftIO . hClose) (`start` Nothing)
  FromHandle h -> start h Nothing
  Standard -> liftIO findScreen >>= start stdin
  where
    start h drawing = bracket (liftIO load) (liftIO . save) (runReaderT action . Session settings h drawing)
    load = maybe (return emptyHistory) readHistory (historyFile settings) >>= newIORef . stifleHistory (Just most)
    save entries = forM_ (historyFile settings) (\path -> readIORef entries >>= writeHistory path)

findScreen :: IO (Maybe Handle)
findScreen = do
  terminals <- mapM hIsTerminalDevice [stdin, stdout, stderr]
  return $ case terminals of
    [True, True, _] -> Just stdout
    [True, _, True] -> Just stderr
    _ -> Nothing

haveTerminalUI :: Monad m => InputT m Bool
haveTerminalUI = inSession (return . isJust . screen)

-- Input and output

outputStr, outputStrLn :: MonadIO m => String -> InputT m ()
outputStr text = liftIO (say text)
outputStrLn text = outputStr (text ++ "\n")

say :: String -> IO ()
say text = putStr text >> hFlush stdout

getExternalPrint :: MonadIO m => InputT m (String -> IO ())
getExternalPrint = return say

-- | Shows the prompt and reads, unless the input has ended.
prompted :: MonadIO m => String -> Session m -> (Handle -> IO a) -> m (Maybe a)
prompted text session get = liftIO $ say text >> hIsEOF (input session) >>= \ended ->
  if ended then return Nothing else Just <$> get (input session)

getInputLine :: (MonadIO m, MonadMask m) => String -> InputT m (Maybe String)
getInputLine text = getInputLineWithInitial text ("", "")

getInputLineWithInitial :: (MonadIO m, MonadMask m) => String -> (String, String) -> InputT m (Maybe String)
getInputLineWithInitial text initial = inSession $ \session -> case screen session of
  Nothing -> prompted text session hGetLine
  Just h -> do
    earlier <- liftIO (historyLines <$> readIORef (history session))
    entered <- editLine (Editor h text id (complete (settingsOf session))) earlier initial
    forM_ entered $ \line -> when (autoAddHistory (settingsOf session) && not (all isSpace line)) $
      liftIO (modifyIORef (history session) (addHistory line))
    return entered

-- | Takes the character to show for each that is typed.
getPassword :: (MonadIO m, MonadMask m) => Maybe Char -> String -> InputT m (Maybe String)
getPassword cover text = inSession $ \session -> case screen session of
  Nothing -> prompted text session hGetLine
  Just h -> editLine (Editor h text (concatMap (const (maybe "" pure cover))) noCompletion) [] ("", "")

-- | Skips what is not printable. From a file, it also takes a newline that comes next.
getInputChar :: (MonadIO m, MonadMask m) => String -> InputT m (Maybe Char)
getInputChar text = inSession $ \session -> case screen session of
  Nothing -> liftIO (say text >> printable (input session) <* skipNewline (input session))
  Just _ -> withKeys (liftIO (say text >> printable stdin >>= \c -> c <$ say (maybe "" pure c ++ "\n")))
  where
    printable h = hIsEOF h >>= \ended -> if ended then return Nothing else hGetChar h >>= \c ->
      if isPrint c then return (Just c) else if c == '\^D' then return Nothing else printable h
    skipNewline h = handleIOError (\_ -> return ()) $ hReady h >>= \ready ->
      when ready (hLookAhead h >>= \c -> when (c == '\n') (void (hGetChar h)))

waitForAnyKey :: (MonadIO m, MonadMask m) => String -> InputT m Bool
waitForAnyKey text = inSession $ \session ->
  maybe False (/= '\^D') <$> (if isJust (screen session) then withKeys else id) (prompted text session hGetChar)

-- History

getHistory :: MonadIO m => InputT m History
getHistory = inSession (liftIO . readIORef . history)

putHistory :: MonadIO m => History -> InputT m ()
putHistory = modifyHistory . const

modifyHistory :: MonadIO m => (History -> History) -> InputT m ()
modifyHistory f = inSession (\session -> liftIO (modifyIORef (history session) f))

-- Ctrl-C

data Interrupt = Interrupt
  deriving (Eq, Show)

instance Exception Interrupt

-- | Each Ctrl-C during the action raises 'Interrupt'.
withInterrupt :: (MonadIO m, MonadMask m) => InputT m a -> InputT m a
withInterrupt action = liftIO myThreadId >>= \thread -> bracket (install (Signals.Catch (throwTo thread Interrupt))) install (const action)
  where install handler = liftIO (Signals.installHandler Signals.sigINT handler Nothing)

handleInterrupt :: MonadMask m => m a -> m a -> m a
handleInterrupt instead = handle (\Interrupt -> instead)
