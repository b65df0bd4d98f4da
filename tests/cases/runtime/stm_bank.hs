-- Transfers are switched away from and killed at every point, and no thread sees money in flight.
import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import GHC.Conc (unsafeIOToSTM)

main :: IO ()
main = do
  accounts <- replicateM 5 (newTVarIO (100 :: Int))
  wrong <- newTVarIO (0 :: Int)
  let pause n = when (n `mod` 3 == (0 :: Int)) (unsafeIOToSTM yield)
      total = sum <$> mapM readTVar accounts
      move from to n = do
        modifyTVar' from (subtract n) >> pause n
        readTVar from >>= check . (>= 0)
        modifyTVar' to (+ n) >> pause (n `div` 3)
        when (n `mod` 7 == 0) (throwSTM Overflow)
      step seed = atomically $ do
        let pick k = accounts !! (seed `div` k `mod` 5)
            n = seed `div` 25 `mod` 90
        (move (pick 1) (pick 5) n `catchSTM` \e -> when (e /= Overflow) retry) `orElse` pause seed
        seen <- total
        when (seen /= 500) (modifyTVar' wrong (+ 1))
      seeds = iterate (\x -> (x * 1103515245 + 12345) `mod` 2147483648)
  dones <- forM [1 .. 4] $ \k -> do
    done <- newEmptyMVar
    _ <- forkFinally (mapM_ step (take 300 (seeds k))) (putMVar done . either show (const "ok"))
    return done
  forM_ (take 100 (seeds 9)) $ \seed -> do
    victim <- forkIO (forM_ (seeds seed) (\next -> step next >> yield))
    replicateM_ (seed `div` 7 `mod` 5) yield
    killThread victim
  mapM takeMVar dones >>= print
  atomically total >>= print
  readTVarIO wrong >>= print
