-- Large unboxed arrays that die young, beside some that an old reference, a thunk or a thread keeps.
import Control.Concurrent
import Control.Monad
import Data.Array.IO
import Data.Array.Unboxed
import Data.IORef

probe :: UArray Int Int -> Int
probe a = sum [a ! i | i <- [0, 1, 2, 3, 10000, 19999]]

main :: IO ()
main = do
  let first = listArray (0, 19999) [1 ..] :: UArray Int Int
  kept <- newIORef []
  (inbox, total) <- liftM2 (,) newEmptyMVar newEmptyMVar
  _ <- forkIO (replicateM 12 (takeMVar inbox) >>= putMVar total . sum . map probe)
  forM_ [1 .. 120] $ \n -> do
    let changed = first // [(n `mod` 4, n), (19999, 2 * n)]
    when (probe changed < 0 || n `mod` 7 == 0) (modifyIORef kept (changed :))
    when (n `mod` 10 == 0) (putMVar inbox $! changed // [(10000, n)])
    fresh <- newArray (0, 19999 - n) 0 :: IO (IOUArray Int Int)
    seen <- mapM (readArray fresh) [0, 3, 10000, 19999 - n]
    when (any (/= 0) seen) (print (n, seen))
  readIORef kept >>= print . map probe
  takeMVar total >>= print
