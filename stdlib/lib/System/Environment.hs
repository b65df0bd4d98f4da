-- | The program's arguments and environment.
module System.Environment
  ( getArgs, getProgName, getExecutablePath, getEnv, lookupEnv, setEnv, unsetEnv
  , withArgs, withProgName, getEnvironment
  , {-# YIELDING #-}, executablePath
  ) where

import Lazyvm.Base (Bytes)
import Lazyvm.Exception (bracket_)
import Lazyvm.IO.Handle (unpackName, unpackNames)
import Lazyvm.IO.Types
import Lazyvm.Mutable
import Lazyvm.System.Variables
import Lazyvm.Top

foreign import prim "sys.env" sysEnv :: IO Bytes
foreign import prim "fs.names" fsNames :: Int -> Bytes -> IO (Int, Bytes)

getArgs :: IO [String]
getArgs = fmap snd (readIORef commandLine)

getProgName :: IO String
getProgName = programName

-- | The canonical path of the program's file, or its bare name if the host has not said where that is.
getExecutablePath :: IO FilePath
getExecutablePath = do
  (name, _) <- readIORef commandLine
  (status, path) <- packString name >>= fsNames 2
  return (if status < 0 then name else unpackName path)

withArgs :: [String] -> IO a -> IO a
withArgs arguments action = withCommandLine (\(name, _) -> (name, arguments)) action

withProgName :: String -> IO a -> IO a
withProgName name action = withCommandLine (\(_, arguments) -> (name, arguments)) action

withCommandLine :: ((String, [String]) -> (String, [String])) -> IO a -> IO a
withCommandLine change action = readIORef commandLine >>= \old ->
  bracket_ (writeIORef commandLine (change old)) (writeIORef commandLine old) action

getEnvironment :: IO [(String, String)]
getEnvironment = fmap (map (fmap (drop 1) . break (== '=')) . unpackNames) sysEnv

lookupEnv :: String -> IO (Maybe String)
lookupEnv name = fmap (lookup name) getEnvironment

getEnv :: String -> IO String
getEnv name = lookupEnv name >>= maybe missing return
  where missing = ioError (IOError Nothing NoSuchThing "getEnv" "no environment variable" Nothing (Just name))

setEnv :: String -> String -> IO ()
setEnv name value = changeVariable "setEnv" name (if null (takeWhile (/= '\0') value) then Nothing else Just value)

unsetEnv :: String -> IO ()
unsetEnv name = changeVariable "unsetEnv" name Nothing

executablePath :: Maybe (IO (Maybe FilePath))
executablePath = Just (fmap Just getExecutablePath)
