{-# LANGUAGE Staging #-}
-- Code is as lazy as its source, and shares as much.
import Control.Exception
import Data.IORef
import Lazyvm.Code
import System.IO.Unsafe (unsafePerformIO)

counter :: IORef Int
counter = unsafePerformIO (newIORef 0)
{-# NOINLINE counter #-}

counted :: a -> a
counted x = unsafePerformIO (modifyIORef' counter (+ 1) >> return x)
{-# NOINLINE counted #-}

table :: [Int]
table = counted [1, 2, 3]

counting :: Show a => a -> IO ()
counting x = writeIORef counter 0 >> putStr (show x ++ " after ") >> readIORef counter >>= print

-- Written out, it would have 2 ^ n leaves.
doubling :: Int -> Code Integer
doubling 0 = [|| counted 1 ||]
doubling n = let half = doubling (n - 1) in [|| $$half + $$half ||]

ones :: Code [Int]
ones = [|| 1 : $$ones ||]

failing :: a -> IO ()
failing x = (evaluate x >> putStrLn "no exception") `catch` \e -> putStrLn (takeWhile (/= '\n') (show (e :: SomeException)))

main :: IO ()
main = do
  print (take 3 (run [|| iterate (* 2) 1 ||]), fst (run [|| (1, undefined) ||]), run [|| const 2 $$([|| undefined ||]) ||])
  counting (run [|| let x = counted 21 in x + x ||])
  counting (run [|| (\x -> x * x) (counted 3) ||])
  counting (sum table + run [|| sum table ||] + run [|| length table ||])
  counting (sum (map (run [|| let k = counted 5 in \x -> x + k ||]) [1 .. 10000]))
  counting (run (doubling 100))
  print (take 3 (run ones))
  failing (run [|| \x -> x `div` 0 ||] (1 :: Int))
  failing (run [|| \_ -> $$(error "in the generator") ||])
  failing [|| $$undefined ||]
  run [|| mapM_ print [1, 2] >> modifyIORef counter (+ 1) ||]
  readIORef counter >>= print
