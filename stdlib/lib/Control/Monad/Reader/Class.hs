{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, UndecidableInstances #-}
-- | The class of monads with an environment.
module Control.Monad.Reader.Class (MonadReader (..), asks) where

#include "../../../Lazyvm/Transformer/Imports.inc"

class Monad m => MonadReader r m | m -> r where
  {-# MINIMAL (ask | reader), local #-}
  ask :: m r
  local :: (r -> r) -> m a -> m a
  reader :: (r -> a) -> m a

  ask = reader id
  reader f = ask >>= \r -> return (f r)

asks :: MonadReader r m => (r -> a) -> m a
asks f = reader f
{-# INLINE asks #-}

instance MonadReader r ((->) r) where
  ask = id
  local f m = m . f
  reader f = f

#define FROM(home) { ask = home.ask; local f m = home.local f m; reader f = home.reader f }

instance Monad m => MonadReader r (ReaderT r m) where FROM(Reader)
instance (Monad m, Monoid w) => MonadReader r (LazyRWS.RWST r w s m) where FROM(LazyRWS)
instance (Monad m, Monoid w) => MonadReader r (StrictRWS.RWST r w s m) where FROM(StrictRWS)

instance MonadReader r' m => MonadReader r' (ContT r m) where
  ask = lift ask
  local f m = Cont.liftLocal ask local f m
  reader f = lift (reader f)

#define LIFTED(inside) { ask = lift ask; local f m = inside (local f) m; reader f = lift (reader f) }

instance (Error e, MonadReader r m) => MonadReader r (ErrorT e m) where LIFTED(Error.mapErrorT)
instance MonadReader r m => MonadReader r (ExceptT e m) where LIFTED(Except.mapExceptT)
instance MonadReader r m => MonadReader r (IdentityT m) where LIFTED(Identity.mapIdentityT)
instance MonadReader r m => MonadReader r (ListT m) where LIFTED(List.mapListT)
instance MonadReader r m => MonadReader r (MaybeT m) where LIFTED(Maybe.mapMaybeT)
instance MonadReader r m => MonadReader r (LazyState.StateT s m) where LIFTED(LazyState.mapStateT)
instance MonadReader r m => MonadReader r (StrictState.StateT s m) where LIFTED(StrictState.mapStateT)
instance (Monoid w, MonadReader r m) => MonadReader r (LazyWriter.WriterT w m) where LIFTED(LazyWriter.mapWriterT)
instance (Monoid w, MonadReader r m) => MonadReader r (StrictWriter.WriterT w m) where LIFTED(StrictWriter.mapWriterT)
