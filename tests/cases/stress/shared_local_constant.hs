-- A local constant is computed once for all its uses in one call, whatever is collected between them.
import Data.IORef
import System.IO.Unsafe
import System.Mem

{-# NOINLINE count #-}
count :: IORef Int
count = unsafePerformIO (newIORef 0)

cells :: Int -> [Int]
cells 0 = unsafePerformIO (modifyIORef count (+ 1) >> return [])
cells n = n : cells (n - 1)

{-# NOINLINE report #-}
report :: Int -> IO ()
report k = do
  let table = cells 1000
      ring = cells 3 ++ ring
  mapM_ (\n -> performGC >> print (k + sum (drop n table), ring !! (10 * n))) [1, 2, 3]

main :: IO ()
main = report 1 >> readIORef count >>= print . (<= 2)
