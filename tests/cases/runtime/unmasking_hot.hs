-- An exception that waits for a masked thread arrives just when that unmasks, however hot its code is.
import Control.Concurrent
import Control.Exception
import Control.Monad
import Data.IORef

main :: IO ()
main = do
  steps <- newIORef (0 :: Int)
  me <- myThreadId
  let step = modifyIORef' steps (+ 1)
      attempt :: Int -> IO (Bool, Int, MaskingState)
      attempt n = do
        writeIORef steps 0
        outcome <- try $ uninterruptibleMask $ \restore -> do
          when (n `mod` 500 == 0) $ do
            _ <- forkIO (replicateM_ 2 yield >> throwTo me Overflow)
            -- Another thread runs between the throw and the delivery, with nothing waiting for it.
            _ <- forkIO (restore (replicateM_ 20 (mask_ yield)))
            replicateM_ 10 yield
          step >> mask_ step >> uninterruptibleMask_ step
          restore step
          step
        liftM2 ((,,) (outcome == Left Overflow)) (readIORef steps) getMaskingState
  outcomes <- mapM attempt [1 .. 5000]
  print [(n, outcome) | (n, outcome) <- zip [1 :: Int ..] outcomes, outcome /= (False, 5, Unmasked)]
