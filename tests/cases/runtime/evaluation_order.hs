-- What `evaluate` and `atomicModifyIORef'` evaluate comes after the write before it.
import Control.Exception
import Data.IORef

failing :: Int -> Int
failing 0 = error "bottom"
failing n = n + failing (n - 1)

writeThen :: IORef Int -> Int -> IO Int
writeThen ref x = writeIORef ref 1 >> evaluate x
{-# NOINLINE writeThen #-}

attempt :: IO a -> IO ()
attempt action = (action >> putStrLn "returned") `catch` \(ErrorCall message) -> putStrLn message

main :: IO ()
main = do
  ref <- newIORef 0
  attempt (writeThen ref (failing 5))
  readIORef ref >>= print
  attempt (atomicModifyIORef' ref (\n -> (failing n, ())))
  attempt (readIORef ref >>= evaluate)
