{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, UndecidableInstances #-}
-- | The class of monads with an output.
module Control.Monad.Writer.Class (MonadWriter (..), listens, censor) where

#include "../../../Lazyvm/Transformer/Imports.inc"

class (Monoid w, Monad m) => MonadWriter w m | m -> w where
  {-# MINIMAL (writer | tell), listen, pass #-}
  writer :: (a, w) -> m a
  tell :: w -> m ()
  listen :: m a -> m (a, w)
  pass :: m (a, w -> w) -> m a

  writer ~(x, w) = tell w >> return x
  tell w = writer ((), w)

listens :: MonadWriter w m => (w -> b) -> m a -> m (a, b)
listens f m = listen m >>= \ ~(x, w) -> return (x, f w)

censor :: MonadWriter w m => (w -> w) -> m a -> m a
censor f m = pass (m >>= \x -> return (x, f))

instance Monoid w => MonadWriter w ((,) w) where
  writer ~(x, w) = (w, x)
  tell w = (w, ())
  listen ~(w, x) = (w, (x, w))
  pass ~(w, (x, f)) = (f w, x)

#define FROM(home) { writer x = home.writer x; tell w = home.tell w; listen m = home.listen m; pass m = home.pass m }

instance (Monoid w, Monad m) => MonadWriter w (LazyWriter.WriterT w m) where FROM(LazyWriter)
instance (Monoid w, Monad m) => MonadWriter w (StrictWriter.WriterT w m) where FROM(StrictWriter)
instance (Monoid w, Monad m) => MonadWriter w (LazyRWS.RWST r w s m) where FROM(LazyRWS)
instance (Monoid w, Monad m) => MonadWriter w (StrictRWS.RWST r w s m) where FROM(StrictRWS)

#define LIFTED(onListen, onPass) \
  { writer x = lift (writer x); tell w = lift (tell w); listen m = onListen listen m; pass m = onPass pass m }

instance (Error e, MonadWriter w m) => MonadWriter w (ErrorT e m) where LIFTED(Error.liftListen, Error.liftPass)
instance MonadWriter w m => MonadWriter w (ExceptT e m) where LIFTED(Except.liftListen, Except.liftPass)
instance MonadWriter w m => MonadWriter w (IdentityT m) where LIFTED(Identity.mapIdentityT, Identity.mapIdentityT)
instance MonadWriter w m => MonadWriter w (MaybeT m) where LIFTED(Maybe.liftListen, Maybe.liftPass)
instance MonadWriter w m => MonadWriter w (ReaderT r m) where LIFTED(Reader.mapReaderT, Reader.mapReaderT)
instance MonadWriter w m => MonadWriter w (LazyState.StateT s m) where LIFTED(LazyState.liftListen, LazyState.liftPass)
instance MonadWriter w m => MonadWriter w (StrictState.StateT s m) where LIFTED(StrictState.liftListen, StrictState.liftPass)
