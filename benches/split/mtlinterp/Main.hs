-- ../../programs/mtlinterp.hs, in five modules.
module Main (main) where

import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict
import qualified Data.Map.Strict as Map
import Interpret
import Machine
import Programs
import System.Environment (getArgs)

main :: IO ()
main = do
  [fibArg, limit] <- map read <$> getArgs
  let action          = runReaderT (mapM_ exec (program fibArg limit)) (Env library 0)
      (result, final) = runState (runExceptT action) (Machine Map.empty 0 [])
  print (reverse (output final))
  putStrLn ("steps " ++ show (steps final))
  print (result :: Either Fault ())
