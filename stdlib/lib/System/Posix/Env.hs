-- | The environment. A variable that is set to the empty string is removed.
module System.Posix.Env
  ( getEnv, getEnvDefault, getEnvironment, getEnvironmentPrim, setEnvironment, putEnv, setEnv, unsetEnv, clearEnv
  ) where

import Control.Monad (when)
import Data.Maybe (fromMaybe, isNothing)
import System.Environment (getEnvironment, lookupEnv, unsetEnv)
import qualified System.Environment as Environment

getEnv :: String -> IO (Maybe String)
getEnv = lookupEnv

getEnvDefault :: String -> String -> IO String
getEnvDefault name fallback = fromMaybe fallback <$> getEnv name

getEnvironmentPrim :: IO [String]
getEnvironmentPrim = map (\(name, value) -> name ++ '=' : value) <$> getEnvironment

setEnv :: String -> String -> Bool -> IO ()
setEnv name value overwrites = getEnv name >>= \old -> when (overwrites || isNothing old) (Environment.setEnv name value)

putEnv :: String -> IO ()
putEnv entry = let (name, value) = break (== '=') entry in Environment.setEnv name (drop 1 value)

clearEnv :: IO ()
clearEnv = getEnvironment >>= mapM_ (unsetEnv . fst)

setEnvironment :: [(String, String)] -> IO ()
setEnvironment variables = clearEnv >> mapM_ (uncurry Environment.setEnv) variables
