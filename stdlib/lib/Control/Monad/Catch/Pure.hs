{-# LANGUAGE DeriveTraversable, DerivingVia, FlexibleInstances, MultiParamTypeClasses, UndecidableInstances #-}
-- | A transformer that throws and catches exceptions without IO.
module Control.Monad.Catch.Pure (CatchT (..), Catch, runCatch, mapCatchT, module Control.Monad.Catch) where

import Control.Applicative (Alternative (..))
import Control.Monad (MonadPlus)
import Control.Monad.Catch
import Control.Monad.Except (ExceptT (..))
import Control.Monad.Fix (MonadFix)
import Control.Monad.IO.Class (MonadIO)
import Control.Monad.RWS.Class
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

newtype CatchT m a = CatchT { runCatchT :: m (Either SomeException a) }
  deriving (Foldable, Traversable, Functor)
  deriving (Applicative, Monad, MonadFix, MonadIO, MonadState s, MonadReader r, MonadWriter w) via ExceptT SomeException m

type Catch = CatchT Identity

runCatch :: Catch a -> Either SomeException a
runCatch = runIdentity . runCatchT

mapCatchT :: (m (Either SomeException a) -> n (Either SomeException b)) -> CatchT m a -> CatchT n b
mapCatchT f = CatchT . f . runCatchT

instance MonadTrans CatchT where
  lift = CatchT . fmap Right

instance Monad m => MonadFail (CatchT m) where
  fail = throwM . userError

instance Monad m => Alternative (CatchT m) where
  empty = fail ""
  x <|> y = catchAll x (const y)

instance Monad m => MonadPlus (CatchT m)

instance MonadRWS r w s m => MonadRWS r w s (CatchT m)

instance Monad m => MonadThrow (CatchT m) where
  throwM = CatchT . return . Left . toException

instance Monad m => MonadCatch (CatchT m) where
  catch action handler = CatchT $ runCatchT action >>= \result -> case result of
    Left failure | Just e <- fromException failure -> runCatchT (handler e)
    _ -> return result

instance Monad m => MonadMask (CatchT m) where
  mask body = body id
  uninterruptibleMask body = body id
  generalBracket acquire release use = do
    resource <- acquire
    result <- catchAll (use resource) (\e -> release resource (ExitCaseException e) >> throwM e)
    (,) result <$> release resource (ExitCaseSuccess result)
