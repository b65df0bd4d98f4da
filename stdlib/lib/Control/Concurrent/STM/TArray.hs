{-# LANGUAGE FlexibleInstances, MultiParamTypeClasses #-}
-- | Arrays whose elements are transactional variables.
module Control.Concurrent.STM.TArray (TArray) where

import Control.Monad (replicateM)
import Data.Array.Base
import Data.Array (Array)
import Data.Ix (Ix, rangeSize)
import Lazyvm.Transaction

newtype TArray i e = TArray (Array i (TVar e))

instance Ix i => Eq (TArray i e) where
  TArray a == TArray b = a == b

instance MArray TArray e STM where
  getBounds (TArray cells) = return (bounds cells)
  getNumElements (TArray cells) = return (numElements cells)
  newArray limits x = TArray . listArray limits <$> replicateM (rangeSize limits) (newTVar x)
  unsafeRead (TArray cells) offset = readTVar (unsafeAt cells offset)
  unsafeWrite (TArray cells) offset = writeTVar (unsafeAt cells offset)
