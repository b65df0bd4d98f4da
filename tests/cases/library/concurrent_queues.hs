-- MVars, channels and semaphores: fairness, and waiters that are killed.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef

-- Starts a thread, and lets it run until it waits.
start :: IO () -> IO ThreadId
start action = forkIO action <* replicateM_ 3 yield

main :: IO ()
main = do
  var <- newEmptyMVar
  tryTakeMVar var >>= print
  mapM (tryPutMVar var) "ab" >>= print
  (,,) <$> isEmptyMVar var <*> tryReadMVar var <*> swapMVar var 'c' >>= print
  try (modifyMVar var (\_ -> return (throw Overflow))) >>= \r -> print (r :: Either ArithException ())
  tryTakeMVar var >>= print

  out <- newChan
  takers <- forM "123" (\name -> start (takeMVar var >>= \c -> writeChan out [name, c]))
  _ <- start (readMVar var >>= \c -> writeChan out ['r', c])
  killThread (takers !! 1)
  mapM_ (putMVar var) "xy"
  replicateM 3 (readChan out) >>= print

  copy <- dupChan out
  start (void (readChan out)) >>= killThread
  writeList2Chan out ["p", "q", "r"]
  getChanContents copy >>= print . take 3
  replicateM 3 (readChan out) >>= print
  print (out == out, out == copy)

  one <- newQSem 0
  waiters <- forM "abc" (\name -> start (waitQSem one >> writeChan out [name]))
  killThread (head waiters)
  replicateM_ 2 (signalQSem one >> readChan out >>= putStrLn)
  several <- newQSemN 2
  forM_ [3, 4] (\n -> start (waitQSemN several n >> writeChan out (show n)))
  forM_ [1, 4] (\n -> signalQSemN several n >> readChan out >>= putStrLn)
  try (newQSem (-1)) >>= either (\e -> print (e :: IOException)) (\_ -> return ())

  total <- newMVar (0 :: Int)
  count <- newIORef (0 :: Int)
  finished <- newQSemN 0
  forM_ [1 .. 300] $ \k -> forkIO $ do
    replicateM_ 10 (modifyMVar_ total (\n -> yield >> (return $! n + k)) >> atomicModifyIORef' count (\n -> (n + 1, ())))
    signalQSemN finished 1
  waitQSemN finished 300
  (,) <$> readMVar total <*> readIORef count >>= print
