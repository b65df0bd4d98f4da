-- The masks under which the parts of finally run, and where an exception from another thread lands.
import Control.Concurrent
import Control.Exception

report :: String -> IO ()
report part = getMaskingState >>= \state -> putStrLn (part ++ " " ++ show state)

parts :: IO ()
parts = do
  (report "action" >> return 'x') `finally` report "clean-up" >>= print
  report "after"
  outcome <- try (throwIO Overflow `finally` report "clean-up")
  report (show (outcome :: Either ArithException ()))
  failed <- try (return () `finally` (report "once" >> throwIO Underflow))
  report (show (failed :: Either ArithException ()))

main :: IO ()
main = do
  parts >> mask_ parts >> uninterruptibleMask_ parts
  try (undefined `finally` report "clean-up") >>= either (\(ErrorCall _) -> report "undefined") return
  [started, done, never] <- mapM (const newEmptyMVar) "123"
  worker <- forkIO ((putMVar started () >> takeMVar never) `finally` (report "killed" >> putMVar done ()))
  takeMVar started >> killThread worker >> takeMVar done
  putMVar never ()
