{-# LANGUAGE CPP #-}
-- | The class of monads that can capture their continuation.
module Control.Monad.Cont.Class
  ( MonadCont (..)
  , {-# YIELDING #-}, label, label_, liftCallCC
  ) where

import Control.Monad (join)
import Control.Monad.Signatures (CallCC)
import Control.Monad.Trans.Class (MonadTrans)
#include "../../../Lazyvm/Transformer/Imports.inc"

class Monad m => MonadCont m where
  callCC :: ((a -> m b) -> m a) -> m a

instance MonadCont (ContT r m) where callCC = Cont.callCC
instance (Error e, MonadCont m) => MonadCont (ErrorT e m) where callCC = Error.liftCallCC callCC
instance MonadCont m => MonadCont (ExceptT e m) where callCC = Except.liftCallCC callCC
instance MonadCont m => MonadCont (IdentityT m) where callCC = Identity.liftCallCC callCC
instance MonadCont m => MonadCont (ListT m) where callCC = List.liftCallCC callCC
instance MonadCont m => MonadCont (MaybeT m) where callCC = Maybe.liftCallCC callCC
instance MonadCont m => MonadCont (ReaderT r m) where callCC = Reader.liftCallCC callCC
instance (Monoid w, MonadCont m) => MonadCont (LazyRWS.RWST r w s m) where callCC = LazyRWS.liftCallCC' callCC
instance (Monoid w, MonadCont m) => MonadCont (StrictRWS.RWST r w s m) where callCC = StrictRWS.liftCallCC' callCC
instance MonadCont m => MonadCont (LazyState.StateT s m) where callCC = LazyState.liftCallCC' callCC
instance MonadCont m => MonadCont (StrictState.StateT s m) where callCC = StrictState.liftCallCC' callCC
instance (Monoid w, MonadCont m) => MonadCont (LazyWriter.WriterT w m) where callCC = LazyWriter.liftCallCC callCC
instance (Monoid w, MonadCont m) => MonadCont (StrictWriter.WriterT w m) where callCC = StrictWriter.liftCallCC callCC

-- | Yields a jump back to this place, and the argument of the last jump.
label :: MonadCont m => a -> m (a -> m b, a)
label first = callCC (\resume -> let jump x = resume (jump, x) in return (jump, first))

label_ :: MonadCont m => m (m a)
label_ = callCC (\resume -> let jump = resume jump in return jump)

-- | For any transformer. A jump forgets what the transformer has done since the call.
liftCallCC :: (MonadTrans t, Monad m, Monad (t m)) => CallCC m (t m a) b -> CallCC (t m) a b
liftCallCC inner body = join (lift (inner (\jump -> return (body (lift . jump . return)))))
