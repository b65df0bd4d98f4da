-- Many threads wait for one thunk, and many more are killed as they wait on MVars of their own.
-- Both take linear time, and the thunk runs once.
module Main (main) where

import Control.Concurrent
import Control.Exception
import Control.Monad
import System.IO.Unsafe

main :: IO ()
main = do
  gate <- newEmptyMVar
  done <- newEmptyMVar
  let shared = unsafePerformIO (putStrLn "once" >> takeMVar gate) + 1 :: Int
  replicateM_ 10000 (forkIO (evaluate shared >>= putMVar done))
  yield
  putMVar gate 1
  replicateM 10000 (takeMVar done) >>= print . sum
  forM_ [1 .. 20000 :: Int] $ \_ -> do
    never <- newEmptyMVar
    thread <- mask_ $ forkIO (takeMVar never `onException` putMVar done 0)
    yield >> killThread thread >> takeMVar done
  putStrLn "killed"
