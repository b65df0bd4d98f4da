import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef
import Data.Maybe
import System.Mem
import System.Mem.Weak

settle :: IO ()
settle = performGC >> threadDelay 1000

main :: IO ()
main = do
  -- A finalizer that mentions its key does not keep it, and runs once.
  ref <- newIORef "kept"
  weak <- mkWeakIORef ref (readIORef ref >>= putStrLn . ("finalized " ++))
  settle >> deRefWeak weak >>= print . isJust
  writeIORef ref "last"
  settle >> deRefWeak weak >>= print . isJust
  finalize weak
  early <- newEmptyMVar :: IO (MVar ())
  mkWeakMVar early (putStrLn "early") >>= \w -> finalize w >> finalize w >> putMVar early ()
  -- A thread that can be killed is not stuck, and keeps what it holds.
  thread <- forkIO $ do
    held <- newIORef ()
    _ <- mkWeakIORef held (putStrLn "released")
    (newEmptyMVar >>= takeMVar) `catch` \e -> print (e :: SomeException) >> readIORef held
  name <- mkWeakThreadId thread
  yield >> settle >> deRefWeak name >>= print . isJust
  killThread thread >> yield
  settle >> deRefWeak name >>= print . isJust
  -- Each thread of a chain keeps the next, however deep its stack is.
  first <- newEmptyMVar
  let deep :: Int -> IO Int -> IO Int
      deep n action = if n == 0 then action else deep (n - 1) action >>= \x -> return $! x + 1
      link from depth = newEmptyMVar >>= \to -> to <$ forkIO (deep depth (takeMVar from) >>= putMVar to)
  final <- foldM link first [0, 10 .. 1000]
  yield >> settle >> putMVar first 0 >> takeMVar final >>= print
