-- | Monads whose actions can use their own results.
module Control.Monad.Fix (MonadFix (mfix), fix) where

import Data.Complex (Complex (..), imagPart, realPart)
import Data.Function (fix)
import Data.Functor.Identity
import Data.Monoid
import Data.Ord (Down (..))
import Data.Tuple (Solo, getSolo)
import Lazyvm.Base (NonEmpty (..), ST)
import Lazyvm.Mutable (fixIO, fixST)

class Monad m => MonadFix m where
  mfix :: (a -> m a) -> m a

instance MonadFix Maybe where
  mfix f = fix (f . maybe (errorWithoutStackTrace "mfix Maybe: Nothing") id)

instance MonadFix (Either e) where
  mfix f = fix (f . either (\_ -> errorWithoutStackTrace "mfix Either: Left") id)

instance MonadFix [] where
  mfix f = case fix (f . head) of
    [] -> []
    x : _ -> x : mfix (tail . f)

instance MonadFix NonEmpty where
  mfix f = first (fix (f . first)) :| mfix (others . f)
    where
      first (x :| _) = x
      others (_ :| xs) = xs

instance MonadFix IO where
  mfix f = fixIO f

instance MonadFix (ST s) where
  mfix f = fixST f

instance MonadFix ((->) r) where
  mfix f = \r -> fix (\x -> f x r)

instance MonadFix Identity where
  mfix f = fix (f . runIdentity)

instance MonadFix Down where
  mfix f = fix (f . getDown)

instance MonadFix Dual where
  mfix f = fix (f . getDual)

instance MonadFix Sum where
  mfix f = fix (f . getSum)

instance MonadFix Product where
  mfix f = fix (f . getProduct)

instance MonadFix First where
  mfix f = First (mfix (getFirst . f))

instance MonadFix Last where
  mfix f = Last (mfix (getLast . f))

instance MonadFix f => MonadFix (Alt f) where
  mfix f = Alt (mfix (getAlt . f))

instance MonadFix f => MonadFix (Ap f) where
  mfix f = Ap (mfix (getAp . f))

instance MonadFix Solo where
  mfix f = fix (f . getSolo)

instance MonadFix Complex where
  mfix f = fix (realPart . f) :+ fix (imagPart . f)
