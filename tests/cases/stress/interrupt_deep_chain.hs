-- An exception from another thread freezes a million thunks under evaluation, and each resumes.
import Control.Concurrent
import Control.Exception
import System.IO.Unsafe (unsafePerformIO)

data Box = Box Int

grow :: Int -> Box -> Box
grow 0 b = b
grow n (Box v) = grow (n - 1) (Box (step v n))
{-# NOINLINE grow #-}

step :: Int -> Int -> Int
step v n = if v == 0 then n else v * 7 + n
{-# NOINLINE step #-}

main :: IO ()
main = do
  reached <- newEmptyMVar
  gate <- newEmptyMVar
  done <- newEmptyMVar
  Box end <- evaluate (grow 1000000 (Box (unsafePerformIO (putMVar reached () >> takeMVar gate))))
  worker <- forkIO (try (evaluate end) >>= putMVar done)
  takeMVar reached
  killThread worker
  takeMVar done >>= \outcome -> print (outcome :: Either AsyncException Int)
  putMVar gate 5
  print end
