-- | Time limits on actions.
module System.Timeout (Timeout, timeout) where

import Control.Exception
import Lazyvm.Thread

-- | Carries its timer's thread, which tells nested limits apart.
newtype Timeout = Timeout ThreadId deriving Eq

instance Show Timeout where
  show _ = "<<timeout>>"

instance Exception Timeout where
  toException e = asyncExceptionToException e
  fromException e = asyncExceptionFromException e

-- | The limit is in microseconds. A negative one never runs out.
timeout :: Int -> IO a -> IO (Maybe a)
timeout limit action
  | limit < 0 = fmap Just action
  | limit == 0 = return Nothing
  | otherwise = mask $ \restore -> do
      caller <- myThreadId
      timer <- forkIOWithUnmask (\unmask -> unmask (threadDelay limit >> myThreadId >>= throwTo caller . Timeout))
      let ours e = if e == Timeout timer then Just () else Nothing
          limited = fmap Just (restore action) `finally` uninterruptibleMask_ (killThread timer)
      catchJust ours limited (\() -> return Nothing)
