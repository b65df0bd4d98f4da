{-# LANGUAGE NoImplicitPrelude #-}
-- | What runs around @main@: the report of an uncaught exception, and the exit status.
--
-- Every program reaches this module, so it describes failures without first making exceptions
-- of them, and writes to the machine's file rather than through a handle.
module Lazyvm.Top
  (runMain, atExit, uncaughtHandler, reportUncaught, programName, commandLine, explainRaised, hostFailure) where

import Lazyvm.Base
import Lazyvm.Exception
import Lazyvm.IO.Handle (unpackNames)
import Lazyvm.IO.Types
import Lazyvm.List
import Lazyvm.Mutable
import Lazyvm.Show

foreign import prim "io.write" ioWrite :: Int -> Bytes -> Int -> Int -> IO Int
foreign import prim "io.flush" ioFlush :: Int -> IO Int
foreign import prim "sys.args" sysArgs :: IO Bytes
foreign import prim "sys.exit" sysExit :: Int -> IO ()

runMain :: IO a -> IO ()
runMain main = catchRaised (main >> finish) exitAfter

-- | What runs once, after @main@ has returned or raised.
atExit :: IORef (Maybe (IO ()))
atExit = unsafePerformIO (newIORef Nothing)
{-# NOINLINE atExit #-}

finish :: IO ()
finish = atomicSwapIORef atExit Nothing >>= maybe (return ()) id

-- | Showing an exception may raise another, which then takes its place.
exitAfter :: Raised -> IO ()
exitAfter raised = flip catchRaised exitAfter $ case silentStatus raised of
  Just status -> finish >> sysExit status
  Nothing -> reportUncaught raised >> finish >> keepTrace >> sysExit (failureStatus raised)
{-# NOINLINE exitAfter #-}

-- | As in GHC, a limit that the program throws gives the status of one that it meets.
failureStatus :: Raised -> Int
failureStatus raised = case classifyRaised raised of
  Right (Thrown thrown) -> case fromException (unsafeCoerce thrown) of
    Just StackOverflow -> 2
    Just HeapOverflow -> 251
    _ -> 1
  _ -> 1

-- | The exit status of the exceptions that end a program without a message.
silentStatus :: Raised -> Maybe Int
silentStatus raised = case classifyRaised raised of
  Left 6 -> Just 130
  Right (Thrown thrown) -> fmap status (fromException e) <|> (fromException e >>= closedPipe) <|> (fromException e >>= interrupt)
    where e = unsafeCoerce thrown
  _ -> Nothing
  where
    status ExitSuccess = 0
    status (ExitFailure code)
      | code < 0 && code > negate 128 = 128 - code
      | code < 0 || code > 255 = 255
      | otherwise = code
    closedPipe (IOError (Just h) ResourceVanished _ _ _ _) | handleFile h == 1 = Just 0
    closedPipe _ = Nothing
    interrupt UserInterrupt = Just 130
    interrupt _ = Nothing

uncaughtHandler :: IORef (Raised -> IO ())
uncaughtHandler = unsafePerformIO (newIORef writeUncaught)
{-# NOINLINE uncaughtHandler #-}

reportUncaught :: Raised -> IO ()
reportUncaught raised = readIORef uncaughtHandler >>= \report -> report raised

-- | Writes @program: message@ to the standard error stream.
writeUncaught :: Raised -> IO ()
writeUncaught raised = do
  name <- programName
  line <- packString (name ++ ": " ++ describe (classifyRaised raised) ++ "\n")
  _ <- ioFlush 1
  _ <- ioWrite 2 line 0 (bytesLength line)
  () <$ ioFlush 2

-- | For a host: the status that an exception asks to exit with, or else its message.
explainRaised :: Raised -> Either Int String
explainRaised raised = case classifyRaised raised of
  Right (Thrown thrown) | Just code <- fromException (unsafeCoerce thrown) -> Left (case code of
    ExitSuccess -> 0
    ExitFailure status -> status)
  failure -> Right (describe failure)

-- | What is raised when a function of the host fails.
hostFailure :: String -> Raised
hostFailure message = unsafeCoerce (UserFailure message)

describe :: Either Int Failure -> String
describe (Left code) = case code of
  1 -> show NonTermination
  2 -> show DivideByZero
  3 -> show Overflow
  4 -> show (IndexOutOfBounds [])
  5 -> show BlockedIndefinitelyOnMVar
  8 -> show BlockedIndefinitelyOnSTM
  9 -> show NestedAtomically
  _ -> show UserInterrupt
describe (Right failure) = case failure of
  ErrorFailure message stack -> show (ErrorCallWithLocation message (prettyCallStack stack))
  PatternFailure message -> message
  MethodFailure message -> message
  SelectorFailure message -> message
  ConstructionFailure message -> message
  UserFailure message -> show (userError message)
  ZeroDenominator -> show RatioZeroDenominator
  Thrown e -> show (unsafeCoerce e :: SomeException)

-- | The program's name and arguments, which System.Environment can replace for a while.
commandLine :: IORef (String, [String])
commandLine = unsafePerformIO (sysArgs >>= \bytes -> newIORef (case unpackNames bytes of
  name : arguments -> (name, arguments)
  [] -> ([], [])))
{-# NOINLINE commandLine #-}

programName :: IO String
programName = fmap (reverse . takeWhile (/= '/') . reverse . fst) (readIORef commandLine)
