-- Runs away as its argument says, under a handler for every exception.
module Main (main) where

import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.Array.IO
import Data.Bits
import System.Environment
import System.IO

ones :: Int -> Integer
ones count = bit count - 1

size :: Integer -> IO ()
size n = print (popCount n)

descend :: Int -> IO () -> IO ()
descend 0 action = action
descend n action = descend (n - 1) action >> putStr "up"

runaway :: String -> IO ()
runaway how = case how of
  "loop" -> print (until (== 1) (+ 2) (0 :: Int))
  "list" -> print (length (reverse [1 :: Int ..]))
  "recursion" -> print (foldr (-) 0 [1 :: Int ..])
  "threads" -> newEmptyMVar >>= \m -> forever (forkIO (descend 3000 (takeMVar m)) >> yield)
  "forks" -> forever (forkIO (threadDelay maxBound))
  "arrays" -> mapM (\n -> newArray (0, 100000) n :: IO (IOArray Int Int)) [1 ..] >>= mapM_ (`readArray` 7)
  "array" -> (newArray (0, 500000000) 1 :: IO (IOArray Int Int)) >>= (`readArray` 7) >>= print
  "power" -> size (3 ^ (10 ^ (12 :: Int) :: Integer))
  "shift" -> size (ones (2 ^ (34 :: Int)))
  "show" -> print (length (show (ones 300000000)))
  "gcd" -> size (gcd (ones 40000000 `div` 1000003) (ones 40000001 `div` 999983))
  "line" -> openFile "/dev/zero" ReadMode >>= hGetLine >>= print . length
  "read" -> getLine >>= putStrLn
  "write" -> putStr (cycle "more ")
  "open" -> readFile "pipe" >>= putStr
  "sleep" -> threadDelay maxBound
  _ -> ioError (userError how)

main :: IO ()
main = do
  [how] <- getArgs
  file <- openFile "log" WriteMode
  forM_ [file, stdout] (`hPutStr` "before")
  uninterruptibleMask_ (runaway how) `catch` \e -> print (e :: SomeException)
  hClose file
