{-# LANGUAGE CPP, FlexibleInstances, MultiParamTypeClasses, UndecidableInstances #-}
-- | The instances of mtl's older classes for the transformers that mtl 2.3 took up. They stand apart,
-- since a program that is written for mtl 2.2 may have its own.
module Lazyvm.Transformer.Others () where

import Control.Monad.Cont.Class
import Control.Monad.Error.Class
import Control.Monad.RWS.Class
import Control.Monad.Trans.Accum (AccumT (..))
import qualified Control.Monad.Trans.Accum as Accum
import Control.Monad.Trans.Class (lift)
import qualified Control.Monad.Trans.RWS.CPS as RWS
import Control.Monad.Trans.Select (SelectT (..), runSelectT)
import qualified Control.Monad.Trans.Writer.CPS as Writer

#define STATE { get = lift get; put s = lift (put s); state f = lift (state f) }
#define READER(inside) { ask = lift ask; local f m = inside (local f) m; reader f = lift (reader f) }
#define WRITER(home) { writer x = home.writer x; tell w = home.tell w; listen m = home.listen m; pass m = home.pass m }
#define ERROR(home) { throwError e = lift (throwError e); catchError m handler = home.liftCatch catchError m handler }

instance (Monoid w, Monad m) => MonadWriter w (Writer.WriterT w m) where WRITER(Writer)
instance (Monoid w, MonadReader r m) => MonadReader r (Writer.WriterT w m) where READER(Writer.mapWriterT)
instance (Monoid w, MonadState s m) => MonadState s (Writer.WriterT w m) where STATE
instance (Monoid w, MonadError e m) => MonadError e (Writer.WriterT w m) where ERROR(Writer)
instance (Monoid w, MonadCont m) => MonadCont (Writer.WriterT w m) where callCC = Writer.liftCallCC callCC

instance (Monoid w, Monad m) => MonadWriter w (RWS.RWST r w s m) where WRITER(RWS)
instance (Monoid w, Monad m) => MonadReader r (RWS.RWST r w s m) where { ask = RWS.ask; local = RWS.local; reader = RWS.reader }
instance (Monoid w, Monad m) => MonadState s (RWS.RWST r w s m) where { get = RWS.get; put = RWS.put; state = RWS.state }
instance (Monoid w, Monad m) => MonadRWS r w s (RWS.RWST r w s m)
instance (Monoid w, MonadError e m) => MonadError e (RWS.RWST r w s m) where ERROR(RWS)
instance (Monoid w, MonadCont m) => MonadCont (RWS.RWST r w s m) where callCC = RWS.liftCallCC' callCC

instance (Monoid w, MonadReader r m) => MonadReader r (AccumT w m) where READER(Accum.mapAccumT)
instance (Monoid w, MonadState s m) => MonadState s (AccumT w m) where STATE
instance (Monoid w, MonadError e m) => MonadError e (AccumT w m) where ERROR(Accum)
instance (Monoid w, MonadCont m) => MonadCont (AccumT w m) where callCC = Accum.liftCallCC callCC

instance (Monoid v, MonadWriter w m) => MonadWriter w (AccumT v m) where
  writer x = lift (writer x)
  tell w = lift (tell w)
  listen = Accum.liftListen listen
  pass = Accum.liftPass pass

instance MonadState s m => MonadState s (SelectT r m) where STATE

-- | The ranking sees the environment from outside the change.
instance MonadReader e m => MonadReader e (SelectT r m) where
  ask = lift ask
  local f m = SelectT (\rank -> ask >>= \outer -> local f (runSelectT m (local (const outer) . rank)))
