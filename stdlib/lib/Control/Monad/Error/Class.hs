{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, UndecidableInstances #-}
-- | The class of monads with exceptions.
module Control.Monad.Error.Class
  ( Error (..), MonadError (..), liftEither
  , {-# YIELDING #-}, tryError, withError, handleError, mapError, modifyError
  ) where

import Control.Exception (IOException, catch)
#include "../../../Lazyvm/Transformer/Imports.inc"

class Monad m => MonadError e m | m -> e where
  throwError :: e -> m a
  catchError :: m a -> (e -> m a) -> m a

liftEither :: MonadError e m => Either e a -> m a
liftEither result = either throwError return result

instance MonadError IOException IO where
  throwError e = ioError e
  catchError m handler = catch m handler

instance MonadError () Maybe where
  throwError () = Nothing
  catchError Nothing handler = handler ()
  catchError m _ = m

instance MonadError e (Either e) where
  throwError e = Left e
  catchError (Left e) handler = handler e
  catchError m _ = m

instance (Monad m, Error e) => MonadError e (ErrorT e m) where
  throwError e = Error.throwError e
  catchError m handler = Error.catchError m handler

instance Monad m => MonadError e (ExceptT e m) where
  throwError e = Except.throwE e
  catchError m handler = Except.catchE m handler

#define LIFTED(home) { throwError e = lift (throwError e); catchError m handler = home.liftCatch catchError m handler }

instance MonadError e m => MonadError e (IdentityT m) where LIFTED(Identity)
instance MonadError e m => MonadError e (ListT m) where LIFTED(List)
instance MonadError e m => MonadError e (MaybeT m) where LIFTED(Maybe)
instance MonadError e m => MonadError e (ReaderT r m) where LIFTED(Reader)
instance (Monoid w, MonadError e m) => MonadError e (LazyRWS.RWST r w s m) where LIFTED(LazyRWS)
instance (Monoid w, MonadError e m) => MonadError e (StrictRWS.RWST r w s m) where LIFTED(StrictRWS)
instance MonadError e m => MonadError e (LazyState.StateT s m) where LIFTED(LazyState)
instance MonadError e m => MonadError e (StrictState.StateT s m) where LIFTED(StrictState)
instance (Monoid w, MonadError e m) => MonadError e (LazyWriter.WriterT w m) where LIFTED(LazyWriter)
instance (Monoid w, MonadError e m) => MonadError e (StrictWriter.WriterT w m) where LIFTED(StrictWriter)

tryError :: MonadError e m => m a -> m (Either e a)
tryError action = fmap Right action `catchError` (return . Left)

withError :: MonadError e m => (e -> e) -> m a -> m a
withError f = handleError (throwError . f)

handleError :: MonadError e m => (e -> m a) -> m a -> m a
handleError = flip catchError

mapError :: (MonadError e m, MonadError e' n) => (m (Either e a) -> n (Either e' b)) -> m a -> n b
mapError f action = f (tryError action) >>= liftEither

modifyError :: MonadError e' m => (e -> e') -> ExceptT e m a -> m a
modifyError f action = Except.runExceptT action >>= either (throwError . f) return
