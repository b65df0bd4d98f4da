-- Asynchronous exceptions that are caught near the top of a deep stack cost nothing for its
-- depth, and each interrupted thunk goes on where it was.
{-# LANGUAGE ScopedTypeVariables #-}
module Main (main) where

import Control.Concurrent
import Control.Exception
import Control.Monad
import System.IO.Unsafe

step :: Int -> Int -> IO Int
step acc i = do
  me <- myThreadId
  let inner = unsafePerformIO (throwTo me ThreadKilled) `seq` sum (reverse [i .. i + 300])
      outer = acc + inner
  evaluate outer `catch` \(_ :: AsyncException) -> evaluate (outer + inner)

deep :: Int -> IO Int
deep 0 = foldM step 0 [1 .. 5000]
deep depth = deep (depth - 1) >>= \result -> return $! result + depth

main :: IO ()
main = deep 300000 >>= print
