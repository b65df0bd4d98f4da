import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.Array.MArray
import System.Timeout

transfer :: TVar Int -> TVar Int -> Int -> STM ()
transfer from to amount = do
  modifyTVar' to (+ amount)
  balance <- readTVar from
  check (balance >= amount)
  writeTVar from (balance - amount)

main :: IO ()
main = do
  [a, b, finished] <- mapM newTVarIO [5, 0, 0]
  forM_ [(a, b), (b, a), (a, b), (b, a)] $ \(from, to) -> forkIO $ do
    replicateM_ 200 (atomically (transfer from to 3))
    atomically (modifyTVar finished (+ 1))
  atomically (readTVar finished >>= check . (== 4))
  mapM readTVarIO [a, b] >>= print

  -- Whatever fails is undone, and only that.
  atomically (writeTVar a 7 >> (transfer a b 100 `orElse` transfer a b 1))
  try (atomically (writeTVar a 0 >> throwSTM Overflow)) >>= \r -> print (r :: Either ArithException ())
  atomically ((writeTVar b 9 >> throwSTM Overflow) `catchSTM` \(SomeException _) -> modifyTVar b negate)
  timeout 1000 (atomically (transfer a b 100 `catchSTM` \(SomeException _) -> return ())) >>= print
  mapM readTVarIO [a, b] >>= print

  queue <- newTBQueueIO 2
  _ <- forkIO (mapM_ (atomically . writeTBQueue queue) "queued")
  replicateM 4 (atomically (readTBQueue queue)) >>= putStrLn
  atomically (isFullTBQueue queue >>= check >> flushTBQueue queue) >>= putStrLn

  source <- newBroadcastTChanIO
  [early, late] <- forM "xy" $ \c -> atomically (dupTChan source <* writeTChan source c)
  atomically (unGetTChan late 'z' >> mapM (replicateM 3 . tryReadTChan) [early, late]) >>= print

  box <- newEmptyTMVarIO
  atomically (mapM (tryPutTMVar box) "ab") >>= print
  atomically (sequence [swapTMVar box 'c', takeTMVar box]) >>= putStrLn
  cells <- atomically (newArray (0, 2) 'o') :: IO (TArray Int Char)
  atomically (writeArray cells 1 'x' >> getElems cells) >>= putStrLn
  registerDelay 1000 >>= \expired -> atomically (readTVar expired >>= check)
  void (atomically (takeTMVar box)) `catch` \e -> print (e :: BlockedIndefinitelyOnSTM)
