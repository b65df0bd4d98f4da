-- | Semaphores whose units are taken in any amount.
module Control.Concurrent.QSemN (QSemN, newQSemN, waitQSemN, signalQSemN) where

import Lazyvm.Semaphore

newtype QSemN = QSemN Semaphore

newQSemN :: Int -> IO QSemN
newQSemN units = fmap QSemN (newSemaphore "newQSemN" units)

waitQSemN, signalQSemN :: QSemN -> Int -> IO ()
waitQSemN (QSemN semaphore) units = units `seq` acquire semaphore units
signalQSemN (QSemN semaphore) units
  | units < 0 = errorWithoutStackTrace "signalQSemN: attempt to signal with a negative amount"
  | otherwise = release semaphore units
