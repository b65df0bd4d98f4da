-- | Semaphores whose units are taken one at a time.
module Control.Concurrent.QSem (QSem, newQSem, waitQSem, signalQSem) where

import Lazyvm.Semaphore

newtype QSem = QSem Semaphore

newQSem :: Int -> IO QSem
newQSem units = fmap QSem (newSemaphore "newQSem" units)

waitQSem, signalQSem :: QSem -> IO ()
waitQSem (QSem semaphore) = acquire semaphore 1
signalQSem (QSem semaphore) = release semaphore 1
