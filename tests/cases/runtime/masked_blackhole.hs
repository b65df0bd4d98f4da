-- Under a mask, waiting for a thunk that another thread is evaluating cannot be interrupted.
import Control.Concurrent
import Control.Exception
import System.IO.Unsafe

main :: IO ()
main = do
  gate <- newEmptyMVar
  done <- newEmptyMVar
  shared <- unsafeInterleaveIO (takeMVar gate) :: IO Int
  _ <- forkIO (evaluate shared >> pure ())
  threadDelay 20000
  waiter <- mask_ (forkIO ((evaluate shared >>= print) `finally` putMVar done ()))
  threadDelay 20000
  _ <- forkIO (killThread waiter)
  threadDelay 20000
  putMVar gate 7
  takeMVar done
