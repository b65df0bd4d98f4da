{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, UndecidableInstances #-}
-- | The class of monads with an environment, an output and a state.
module Control.Monad.RWS.Class (MonadRWS, module Export) where

import Control.Monad.Reader.Class as Export
import Control.Monad.State.Class as Export
import Control.Monad.Writer.Class as Export
#include "../../../Lazyvm/Transformer/Imports.inc"

class (Monoid w, MonadReader r m, MonadWriter w m, MonadState s m) => MonadRWS r w s m | m -> r, m -> w, m -> s

instance (Monoid w, Monad m) => MonadRWS r w s (LazyRWS.RWST r w s m)
instance (Monoid w, Monad m) => MonadRWS r w s (StrictRWS.RWST r w s m)
instance (Error e, MonadRWS r w s m) => MonadRWS r w s (ErrorT e m)
instance MonadRWS r w s m => MonadRWS r w s (ExceptT e m)
instance MonadRWS r w s m => MonadRWS r w s (IdentityT m)
instance MonadRWS r w s m => MonadRWS r w s (MaybeT m)
