-- | The environment, in which a variable may have an empty value.
module System.Environment.Blank
  ( getArgs, getProgName, getExecutablePath, withArgs, withProgName, getEnvironment, getEnv, getEnvDefault, setEnv, unsetEnv
  ) where

import Control.Monad (when)
import Data.Maybe (fromMaybe, isNothing)
import Lazyvm.System.Variables
import System.Environment hiding (getEnv, setEnv)

getEnv :: String -> IO (Maybe String)
getEnv = lookupEnv

getEnvDefault :: String -> String -> IO String
getEnvDefault name fallback = fromMaybe fallback <$> lookupEnv name

-- | The flag lets it replace a value.
setEnv :: String -> String -> Bool -> IO ()
setEnv name value replaces = lookupEnv name >>= \old -> when (replaces || isNothing old) (changeVariable "setEnv" name (Just value))
