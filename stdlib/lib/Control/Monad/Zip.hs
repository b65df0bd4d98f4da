-- | Monads whose values can be paired by position.
module Control.Monad.Zip (MonadZip (..)) where

import Data.Complex (Complex)
import Data.Functor.Identity
import qualified Data.List.NonEmpty as NonEmpty
import Data.Monoid
import Data.Ord (Down)
import Data.Proxy
import Data.Tuple (Solo)
import Lazyvm.Base (NonEmpty, liftA2)

class Monad m => MonadZip m where
  {-# MINIMAL mzip | mzipWith #-}
  mzip :: m a -> m b -> m (a, b)
  mzipWith :: (a -> b -> c) -> m a -> m b -> m c
  munzip :: m (a, b) -> (m a, m b)

  mzip ma mb = mzipWith (,) ma mb
  mzipWith f ma mb = fmap (uncurry f) (mzip ma mb)
  munzip pairs = (fmap fst pairs, fmap snd pairs)

instance MonadZip [] where
  mzip = zip
  mzipWith = zipWith
  munzip = unzip

instance MonadZip NonEmpty where
  mzipWith = NonEmpty.zipWith

instance MonadZip f => MonadZip (Alt f) where
  mzipWith f (Alt ma) (Alt mb) = Alt (mzipWith f ma mb)

instance MonadZip Complex where
  mzipWith = liftA2

-- These hold at most one element, so every pair is a pair by position.
instance MonadZip Maybe where mzipWith = liftA2
instance MonadZip Identity where mzipWith = liftA2
instance MonadZip Proxy where mzipWith = liftA2
instance MonadZip Down where mzipWith = liftA2
instance MonadZip Dual where mzipWith = liftA2
instance MonadZip Sum where mzipWith = liftA2
instance MonadZip Product where mzipWith = liftA2
instance MonadZip First where mzipWith = liftA2
instance MonadZip Last where mzipWith = liftA2
instance MonadZip Solo where mzipWith = liftA2
