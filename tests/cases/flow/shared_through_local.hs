-- `costly` is reached only through a local function with two uses, inside a closure that is
-- called many times. It must still be computed once.
import Control.Monad (forM_)
import Data.IORef
import System.IO.Unsafe (unsafePerformIO)

counted :: IORef Int -> Int -> Int
counted runs n = unsafePerformIO (modifyIORef runs (+ 1) >> return (n * n))
{-# NOINLINE counted #-}

apply, applyNext :: (Int -> Int) -> Int -> Int
apply f x = f x
applyNext f x = f (x + 1)
{-# NOINLINE apply #-}
{-# NOINLINE applyNext #-}

data Box = Box (Int -> Int)

make :: IORef Int -> Int -> Box
make runs n = Box (\x -> if even x then apply add x else applyNext add x)
  where
    costly = counted runs n
    add y = if y > 0 then y + costly else 0
{-# NOINLINE make #-}

main :: IO ()
main = do
  runs <- newIORef 0
  n <- fmap (+ 7) (readIORef runs)
  case make runs n of Box f -> forM_ [1 .. 4] (print . f)
  readIORef runs >>= print
