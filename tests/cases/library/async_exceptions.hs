-- Exceptions from other threads: time limits, masks, and thunks that are interrupted and forced again.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef
import Data.List (foldl')
import System.IO.Unsafe
import System.Mem
import System.Timeout

-- Tries again until the value is there, so each attempt must go on from where the last stopped.
persist :: a -> IO a
persist x = go 200
  where go limit = timeout limit (evaluate x) >>= maybe (go (2 * limit)) return

depth :: Int -> Integer
depth 0 = 0
depth n = toInteger n + depth (n - 1)

collatz :: Int -> Int
collatz 1 = 0
collatz n = 1 + collatz (if even n then n `div` 2 else 3 * n + 1)

halves :: Int -> Double -> Double
halves 0 x = x
halves n x = let y = x / 2 + fromIntegral n in y `seq` halves (n - 1) y

limits :: IO ()
limits = do
  timeout 20000 (evaluate (length (show (product [1 :: Integer ..])))) >>= print
  timeout 20000 (evaluate (last (iterate (+ 1) (0 :: Integer) `zip` [0 :: Integer ..]))) >>= print
  timeout 20000 (forever yield) >>= \r -> print (r :: Maybe ())
  timeout 20000 (newEmptyMVar >>= \v -> readMVar v `finally` tryPutMVar v ()) >>= print . maybe () id
  mapM_ (\limit -> timeout limit (return 'x') >>= print) [-1, 0, 10000000, maxBound]
  timeout 10000000 (timeout 1000 (threadDelay 10000000)) >>= print
  timeout 1000 (timeout 10000000 (threadDelay 10000000)) >>= print
  timeout 1000 (threadDelay 10000000 `catch` \e -> print (e :: SomeAsyncException)) >>= print
  try (timeout 10000000 (throwIO Overflow)) >>= \r -> print (r :: Either ArithException (Maybe ()))
  timeout 10000000 getMaskingState >>= print
  replicateM 30 (timeout 10000000 yield) >>= print . all (== Just ())

resumed :: IO ()
resumed = do
  persist (depth 10000) >>= print
  persist (maximum (map collatz [1 .. 400])) >>= print
  persist (halves 30000 1) >>= print
  let shared = foldl' (\n k -> (n * 31 + k) `mod` 1000003) 0 [1 .. 30000 :: Int]
  boxes <- forM [1 .. 4] $ \k -> do
    box <- newEmptyMVar
    _ <- forkIO (persist (shared + k) >>= putMVar box)
    return box
  mapM takeMVar boxes >>= print

  -- The thunk is stopped inside a wait, and its first effect must not happen twice.
  starts <- newIORef (0 :: Int)
  entered <- newEmptyMVar
  gate <- newEmptyMVar
  inner <- unsafeInterleaveIO (modifyIORef starts (+ 1) >> putMVar entered () >> takeMVar gate)
  let outer = map (* 2) [inner + 1, inner + 2 :: Int]
  worker <- forkIO (void (evaluate (sum outer)))
  takeMVar entered >> killThread worker >> performGC
  putMVar gate 20
  print outer
  readIORef starts >>= print

masks :: IO ()
masks = do
  done <- newEmptyMVar
  let spawn action = forkFinally action (putMVar done . either show (const "finished"))
      report = takeMVar done >>= putStrLn
  mask_ (spawn (getMaskingState >>= print)) >> report
  uninterruptibleMask_ (forkIOWithUnmask (\unmask -> unmask getMaskingState >>= putMVar done . show)) >> report
  mask_ (spawn (replicateM_ 5 yield >> putStrLn "not cut short" >> allowInterrupt >> threadDelay 10000000))
    >>= killThread >> report
  mask_ (spawn (threadDelay 10000000)) >>= (`throwTo` Underflow) >> report
  uninterruptibleMask_ (spawn (threadDelay 2000)) >>= killThread >> report
  spawn (myThreadId >>= \me -> uninterruptibleMask_ (throwTo me Denormal)) >> report
  spawn (throwIO Overflow `catch` \Overflow -> getMaskingState >>= print) >> report
  dead <- spawn (return ())
  report >> killThread dead

  var <- newMVar 'a'
  started <- newEmptyMVar
  editor <- spawn (modifyMVar_ var (\_ -> putMVar started () >> threadDelay 10000000 >> return 'b'))
  takeMVar started >> killThread editor >> report
  readMVar var >>= print

main :: IO ()
main = limits >> resumed >> masks
