{-# LANGUAGE MagicHash, UnboxedTuples #-}
-- GHC's operations that shrink arrays, swap atomically, catch, fork, and make weak pointers.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.Array.Byte
import Data.IORef
import GHC.Conc
import GHC.Conc.Sync (threadLabel)
import GHC.Exts
import GHC.IO (IO (..), unIO)
import GHC.IORef
import GHC.STRef
import GHC.Weak
import System.Mem

shrunkBytes :: Int -> Int -> IO (Int, ByteArray)
shrunkBytes (I# size) (I# kept) = IO $ \s -> case newByteArray# size s of
  (# s, m #) -> case getSizeofMutableByteArray# m (shrinkMutableByteArray# m kept (setByteArray# m 0# size 7# s)) of
    (# s, n #) -> case unsafeFreezeByteArray# m s of (# s, a #) -> (# s, (I# n, ByteArray a) #)

resized :: Int -> Int -> IO [Int]
resized (I# first) (I# second) = IO $ \s -> case newSmallArray# 9# 1 s of
  (# s, m #) -> case resizeSmallMutableArray# m second 2 (shrinkSmallMutableArray# m first s) of
    (# s, r #) -> case unsafeFreezeSmallArray# r s of
      (# s, a #) -> (# s, [x | I# i <- [0 .. I# (sizeofSmallArray# a) - 1], x <- element a i] #)
  where element a i = case indexSmallArray# a i of (# x #) -> [x]

main :: IO ()
main = do
  arrays <- forM [0 .. 20000] (\i -> shrunkBytes (i `mod` 90 + 40) (i `mod` 40))
  big <- shrunkBytes 2000000 3
  performGC
  print (big, arrays !! 5, and [n == i `mod` 40 && length (toList a) == n | (i, (n, a)) <- zip [0 ..] arrays])
  mapM_ (uncurry resized >=> print) [(9, 9), (4, 6), (4, 2), (0, 1), (0, 0)]

  ref@(IORef (STRef cell)) <- newIORef "old"
  old <- readIORef ref
  let swap expected new = IO (\s -> case casMutVar# cell expected new s of (# s, failed, now #) -> (# s, (I# failed, now) #))
  swap old "new" >>= print
  swap old "newer" >>= print
  IO (\s -> case atomicModifyMutVar2# cell (\x -> (reverse x, length x)) s of (# s, was, result #) -> (# s, (was, result) #)) >>= print
  atomicModifyIORef'_ ref ('!' :) >>= print

  IO (catch# (unIO (throwIO Overflow)) (\e -> unIO (getMaskingState >>= \mask -> print (e :: SomeException, mask))))
  done <- newEmptyMVar
  gate <- newEmptyMVar
  thread <- IO (\s -> case fork# (unIO (takeMVar gate >> putMVar done ())) s of (# s, t #) -> (# s, ThreadId t #))
  labelThread thread "waiter"
  threadDelay 10000
  (,) <$> threadStatus thread <*> threadLabel thread >>= print
  putMVar gate () >> takeMVar done >> threadDelay 10000
  threadStatus thread >>= print

  weak <- IO (\s -> case mkWeak# cell 'v' (unIO (putStrLn "finalized")) s of (# s, w #) -> (# s, Weak w #))
  performGC
  deRefWeak weak >>= print
  readIORef ref >>= putStrLn
  finalize weak

  var@(TVar inner) <- newTVarIO (1 :: Int)
  atomically (STM (catchRetry# retry# (\s -> case readTVar# inner s of (# s, n #) -> (# writeTVar# inner (n + 1) s, () #))))
  readTVarIO var >>= print
