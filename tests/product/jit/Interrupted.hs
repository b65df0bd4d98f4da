-- A loop that is specialised on a closure is interrupted again and again, and goes on each time.
import Control.Concurrent
import Control.Exception
import Control.Monad
import System.Environment (getArgs)

{-# NOINLINE count #-}
count :: (Int -> Int) -> Int -> Int -> Int
count _ 0 total = total
count f n total = count f (n - 1) $! (total * 7 + f n) `mod` 1000003

main :: IO ()
main = do
  [n] <- map read <$> getArgs
  let shared = count (\x -> x * n + 1) n 0
  replicateM_ 20 $ do
    done <- newEmptyMVar
    worker <- mask $ \restore -> forkIO (restore (void (evaluate shared)) `finally` putMVar done ())
    yield >> killThread worker >> takeMVar done
  print shared
