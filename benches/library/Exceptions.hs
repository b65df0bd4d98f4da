{-# LANGUAGE RecordWildCards, ScopedTypeVariables, StrictData #-}
-- | Control.Exception. The size matters only to the cases that unwind a deep stack.
module Main (main) where

import Control.Concurrent (myThreadId)
import Control.Exception
import Data.IORef
import Data.Maybe (isJust)
import Harness

newtype Stop = Stop Int deriving Show

instance Exception Stop

data In = In { size, n :: Int, cell :: IORef Int, wrapped, async :: SomeException }

main :: IO ()
main = measure inputs cases

inputs :: Int -> IO [In]
inputs size = newIORef 0 >>= \cell ->
  return [In { wrapped = toException (Stop n), async = toException ThreadKilled, .. } | n <- spread size]

-- | The compilers cannot see which of these throws.
succeed, failing :: In -> IO Int
succeed In{..} = if n < 0 then throwIO (Stop n) else n <$ writeIORef cell n
failing In{..} = if n >= 0 then throwIO (Stop n) else readIORef cell
{-# NOINLINE succeed #-}
{-# NOINLINE failing #-}

recover :: Stop -> IO Int
recover (Stop n) = return n

descend :: (IO Int -> IO Int) -> Int -> In -> IO Int
descend _ 0 it = failing it
descend around depth it = around (descend around (depth - 1) it) >>= \n -> return $! n + 1

cases :: [Case In]
cases =
  [ "catch" =! \it -> succeed it `catch` recover
  , "throwIO" =! \it -> failing it `catch` recover
  , "throwIO through frames" =! \it -> descend id (size it) it `catch` recover
  , "throwIO through handlers" =! \it -> descend (handle (\(_ :: ArithException) -> return 0)) (size it) it `catch` recover
  , "throw" =! \In{..} -> evaluate (if n >= 0 then throw (Stop n) else n) `catch` recover
  , "throw by error" =! \In{..} -> evaluate (if n >= 0 then error "stop" else n) `catch` \(ErrorCall text) -> return (length text)
  , "throw by division" =! \In{..} -> evaluate (n `div` (n `div` size)) `catch` \(_ :: ArithException) -> return 0
  , "throwTo" =! \In{..} -> (myThreadId >>= \me -> 0 <$ throwTo me (Stop n)) `catch` recover
  , "ioError" =! \In{..} -> ioError (userError "stop") `catch` \(_ :: IOException) -> return n
  , "handle" =! \it -> handle recover (failing it)
  , "try" =! \it -> try (succeed it) >>= either recover return
  , "try failing" =! \it -> try (failing it) >>= either recover return
  , "catchJust" =! \it -> catchJust (\(Stop n) -> Just n) (failing it) return
  , "handleJust" =! \it -> handleJust (\(Stop n) -> Just n) return (failing it)
  , "tryJust" =! \it -> tryJust (\(Stop n) -> Just n) (failing it)
  , "catches" =! \it -> failing it `catches` [Handler (\(_ :: ArithException) -> return 0), Handler recover]
  , "mapException" =! \In{..} -> evaluate (mapException (\(Stop k) -> Stop (k + 1)) (throw (Stop n))) `catch` recover
  , "evaluate" =! \In{..} -> evaluate (n + 1)
  , "assert" =: \In{..} -> assert (n >= 0) n
  , "bracket" =! \it -> bracket (succeed it) (\_ -> succeed it) (\_ -> succeed it)
  , "bracket failing" =! \it -> bracket (succeed it) (\_ -> succeed it) (\_ -> failing it) `catch` recover
  , "bracket_" =! \it -> bracket_ (succeed it) (succeed it) (succeed it)
  , "bracketOnError" =! \it -> bracketOnError (succeed it) (\_ -> succeed it) (\_ -> succeed it)
  , "finally" =! \it -> succeed it `finally` succeed it
  , "finally nested" =! \it -> descend (`finally` succeed it) (size it) it `catch` recover
  , "onException" =! \it -> succeed it `onException` succeed it
  , "mask" =! \it -> mask (\restore -> restore (succeed it))
  , "mask_" =! \it -> mask_ (succeed it)
  , "uninterruptibleMask" =! \it -> uninterruptibleMask (\restore -> restore (succeed it))
  , "uninterruptibleMask_" =! \it -> uninterruptibleMask_ (succeed it)
  , "interruptible" =! \it -> mask_ (interruptible (succeed it))
  , "allowInterrupt" =! \_ -> mask_ allowInterrupt
  , "getMaskingState" =! \_ -> fmap (== Unmasked) getMaskingState
  , "toException" =: \In{..} -> toException (Stop n) `seq` n
  , "fromException" =: \In{..} -> fmap (\(Stop k) -> k) (fromException wrapped)
  , "displayException" =: \In{..} -> displayException wrapped
  , "asyncExceptionToException" =: \In{..} -> asyncExceptionToException (Stop n) `seq` n
  , "asyncExceptionFromException" =: \In{..} -> isJust (asyncExceptionFromException async :: Maybe AsyncException)
  ]
