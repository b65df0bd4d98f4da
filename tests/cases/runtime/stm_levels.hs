-- What each level of a transaction undoes, keeps and waits for.
import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import System.IO.Unsafe

main :: IO ()
main = do
  [a, b] <- mapM newTVarIO [0, 0 :: Int]
  let both = (,) <$> readTVar a <*> readTVar b
      kept part = part `orElse` return ()
  -- An inner part that succeeds is undone with the part around it.
  print =<< atomically (writeTVar a 1 >> kept (kept (writeTVar a 2 >> writeTVar b 2) >> writeTVar a 3 >> retry) >> both)
  print =<< atomically (kept (writeTVar a 4 >> kept (writeTVar a 5 >> writeTVar b 5 >> retry) >> kept (modifyTVar a (+ 10))) >> both)
  print =<< atomically (catchSTM (writeTVar b 6 >> kept (throwSTM Overflow)) (\e -> when (e /= Overflow) retry) >> both)
  print =<< atomically (catchSTM retry (\(SomeException _) -> return "handler") `orElse` return "retry passes a handler")
  print =<< (try (atomically (writeTVar a 7 >> throwSTM Underflow)) :: IO (Either ArithException ()))
  print =<< atomically both
  -- Outside the transaction, its writes are not to be seen.
  print =<< atomically (writeTVar a 8 >> (return $! unsafePerformIO (readTVarIO a)))
  -- The reads of a part that was undone still wake the thread.
  done <- newEmptyMVar
  _ <- forkIO (atomically ((readTVar b >>= check . (> 0) >> return "left") `orElse` retry) >>= putMVar done)
  yield >> atomically (writeTVar b 1) >> takeMVar done >>= putStrLn
  print =<< mask_ (atomically (kept retry) >> getMaskingState)
  print =<< (atomically (catchSTM (throwSTM Overflow) (\(SomeException _) -> return ())) >> getMaskingState)
  print =<< (try (atomically (readTVar a >>= check . (< 0))) :: IO (Either BlockedIndefinitelyOnSTM ()))
