{-# LANGUAGE BangPatterns, DeriveGeneric #-}
-- | The writer that passes its output along as a strict accumulator, and so runs in constant space.
module Control.Monad.Trans.Writer.CPS
  ( Writer, writer, runWriter, execWriter, mapWriter, WriterT, writerT, runWriterT, execWriterT, mapWriterT
  , tell, listen, listens, pass, censor, liftCallCC, liftCatch
  ) where

import Control.Monad.Trans.State.Strict (StateT (..))
import qualified Control.Monad.Trans.State.Strict as State
import Lazyvm.Transformer

newtype WriterT w m a = WriterT { accumulating :: StateT w m a }
  deriving Generic

type Writer w = WriterT w Identity

writer :: (Monoid w, Monad m) => (a, w) -> WriterT w m a
writer (x, w) = WriterT (StateT (\before -> let !after = mappend before w in return (x, after)))

writerT :: (Functor m, Monoid w) => m (a, w) -> WriterT w m a
writerT m = WriterT (StateT (\before -> fmap (\(x, w) -> let !after = mappend before w in (x, after)) m))

runWriter :: Monoid w => Writer w a -> (a, w)
runWriter m = runIdentity (runWriterT m)

runWriterT :: Monoid w => WriterT w m a -> m (a, w)
runWriterT m = runStateT (accumulating m) mempty

execWriter :: Monoid w => Writer w a -> w
execWriter m = snd (runWriter m)

execWriterT :: (Monad m, Monoid w) => WriterT w m a -> m w
execWriterT m = State.execStateT (accumulating m) mempty

mapWriter :: (Monoid w, Monoid w') => ((a, w) -> (b, w')) -> Writer w a -> Writer w' b
mapWriter f = mapWriterT (fmap f)

mapWriterT :: (Monad n, Monoid w, Monoid w') => (m (a, w) -> n (b, w')) -> WriterT w m a -> WriterT w' n b
mapWriterT f m = lift (f (runWriterT m)) >>= writer

tell :: (Monoid w, Monad m) => w -> WriterT w m ()
tell w = writer ((), w)

listen :: (Monoid w, Monad m) => WriterT w m a -> WriterT w m (a, w)
listen = listens id

listens :: (Monoid w, Monad m) => (w -> b) -> WriterT w m a -> WriterT w m (a, b)
listens f m = lift (runWriterT m) >>= \(x, w) -> writer ((x, f w), w)

pass :: (Monoid w, Monoid w', Monad m) => WriterT w m (a, w -> w') -> WriterT w' m a
pass m = lift (runWriterT m) >>= \((x, f), w) -> writer (x, f w)

censor :: (Monoid w, Monad m) => (w -> w) -> WriterT w m a -> WriterT w m a
censor f m = lift (runWriterT m) >>= \(x, w) -> writer (x, f w)

instance Functor m => Functor (WriterT w m) where
  fmap f (WriterT m) = WriterT (fmap f m)

instance Monad m => Applicative (WriterT w m) where
  pure x = WriterT (pure x)
  WriterT mf <*> WriterT mx = WriterT (mf <*> mx)
  WriterT mx *> WriterT my = WriterT (mx *> my)

instance Monad m => Monad (WriterT w m) where
  WriterT m >>= k = WriterT (m >>= \x -> accumulating (k x))

instance MonadFail m => MonadFail (WriterT w m) where
  fail message = WriterT (fail message)

instance MonadPlus m => Alternative (WriterT w m) where
  empty = WriterT empty
  WriterT x <|> WriterT y = WriterT (x <|> y)

instance MonadPlus m => MonadPlus (WriterT w m)

instance MonadFix m => MonadFix (WriterT w m) where
  mfix f = WriterT (mfix (accumulating . f))

instance MonadTrans (WriterT w) where
  lift m = WriterT (lift m)

instance MonadIO m => MonadIO (WriterT w m) where
  liftIO action = WriterT (liftIO action)

liftCallCC :: CallCC m (a, w) (b, w) -> CallCC (WriterT w m) a b
liftCallCC capture body = WriterT (State.liftCallCC capture (\exit -> accumulating (body (WriterT . exit))))

liftCatch :: Catch e m (a, w) -> Catch e (WriterT w m) a
liftCatch catch m handler = WriterT (State.liftCatch catch (accumulating m) (accumulating . handler))
