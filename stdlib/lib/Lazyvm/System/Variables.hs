-- | Changes to the program's environment.
module Lazyvm.System.Variables (changeVariable) where

import Lazyvm.Base (Bytes)
import Lazyvm.IO.Handle (errnoError)
import Lazyvm.Mutable (packString)

foreign import prim "sys.set_env" sysSetEnv :: Bytes -> Bytes -> IO ()
foreign import prim "sys.put_env" sysPutEnv :: Bytes -> Bytes -> IO ()

-- | Nothing removes the variable. As in C, a string ends at a zero.
changeVariable :: String -> String -> Maybe String -> IO ()
changeVariable caller name value
  | null key || '=' `elem` key = ioError (errnoError caller Nothing invalidArgument)
  | otherwise = packString key >>= \packed -> case value of
      Just text -> packString (takeWhile (/= '\0') text) >>= sysPutEnv packed
      Nothing -> packString "" >>= sysSetEnv packed
  where
    key = takeWhile (/= '\0') name
    invalidArgument = -22
