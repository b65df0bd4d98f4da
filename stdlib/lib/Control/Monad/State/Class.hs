{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, UndecidableInstances #-}
-- | The class of monads with a state.
module Control.Monad.State.Class (MonadState (..), modify, modify', gets) where

#include "../../../Lazyvm/Transformer/Imports.inc"

class Monad m => MonadState s m | m -> s where
  {-# MINIMAL state | get, put #-}
  get :: m s
  put :: s -> m ()
  state :: (s -> (a, s)) -> m a

  get = state (\s -> (s, s))
  put s = state (\_ -> ((), s))
  state f = get >>= \s -> let (x, next) = f s in put next >> return x

modify, modify' :: MonadState s m => (s -> s) -> m ()
modify f = state (\s -> ((), f s))
modify' f = get >>= \s -> put $! f s
{-# INLINE modify #-}
{-# INLINE modify' #-}

gets :: MonadState s m => (s -> a) -> m a
gets f = get >>= \s -> return (f s)
{-# INLINE gets #-}

#define FROM(home) { get = home.get; put s = home.put s; state f = home.state f }

instance Monad m => MonadState s (LazyState.StateT s m) where FROM(LazyState)
instance Monad m => MonadState s (StrictState.StateT s m) where FROM(StrictState)
instance (Monad m, Monoid w) => MonadState s (LazyRWS.RWST r w s m) where FROM(LazyRWS)
instance (Monad m, Monoid w) => MonadState s (StrictRWS.RWST r w s m) where FROM(StrictRWS)

#define LIFTED { get = lift get; put s = lift (put s); state f = lift (state f) }

instance MonadState s m => MonadState s (ContT r m) where LIFTED
instance (Error e, MonadState s m) => MonadState s (ErrorT e m) where LIFTED
instance MonadState s m => MonadState s (ExceptT e m) where LIFTED
instance MonadState s m => MonadState s (IdentityT m) where LIFTED
instance MonadState s m => MonadState s (ListT m) where LIFTED
instance MonadState s m => MonadState s (MaybeT m) where LIFTED
instance MonadState s m => MonadState s (ReaderT r m) where LIFTED
instance (Monoid w, MonadState s m) => MonadState s (LazyWriter.WriterT w m) where LIFTED
instance (Monoid w, MonadState s m) => MonadState s (StrictWriter.WriterT w m) where LIFTED
