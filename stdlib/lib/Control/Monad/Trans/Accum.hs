{-# LANGUAGE DeriveGeneric #-}
-- | The transformer that adds output which later steps can read, but not replace.
module Control.Monad.Trans.Accum where

import Control.Monad.Trans.Reader (ReaderT (..))
import Control.Monad.Trans.State (StateT (..))
import Control.Monad.Trans.Writer (WriterT (..))
import Lazyvm.Transformer

-- | Takes the output so far, and gives only what it adds.
newtype AccumT w m a = AccumT (w -> m (a, w))
  deriving Generic

type Accum w = AccumT w Identity

accum :: Monad m => (w -> (a, w)) -> AccumT w m a
accum f = AccumT (return . f)

runAccumT :: AccumT w m a -> w -> m (a, w)
runAccumT (AccumT f) = f

runAccum :: Accum w a -> w -> (a, w)
runAccum m = runIdentity . runAccumT m

execAccum :: Accum w a -> w -> w
execAccum m = snd . runAccum m

evalAccum :: Monoid w => Accum w a -> w -> a
evalAccum m = fst . runAccum m

execAccumT :: Monad m => AccumT w m a -> w -> m w
execAccumT m w = runAccumT m w >>= return . snd

evalAccumT :: (Monad m, Monoid w) => AccumT w m a -> w -> m a
evalAccumT m w = runAccumT m w >>= return . fst

mapAccum :: ((a, w) -> (b, w)) -> Accum w a -> Accum w b
mapAccum f = mapAccumT (fmap f)

mapAccumT :: (m (a, w) -> n (b, w)) -> AccumT w m a -> AccumT w n b
mapAccumT f m = AccumT (f . runAccumT m)

look :: (Monoid w, Monad m) => AccumT w m w
look = looks id

looks :: (Monoid w, Monad m) => (w -> a) -> AccumT w m a
looks f = accum (\w -> (f w, mempty))

add :: Monad m => w -> AccumT w m ()
add w = accum (\_ -> ((), w))

instance Functor m => Functor (AccumT w m) where
  fmap f = mapAccumT (fmap (\ ~(x, w) -> (f x, w)))

instance (Monoid w, Monad m) => Applicative (AccumT w m) where
  pure x = accum (\_ -> (x, mempty))
  mf <*> mx = mf >>= \f -> fmap f mx

instance (Monoid w, Monad m) => Monad (AccumT w m) where
  m >>= k = AccumT (\before -> do
    ~(x, first) <- runAccumT m before
    ~(y, second) <- runAccumT (k x) (mappend before first)
    return (y, mappend first second))

instance (Monoid w, MonadFail m) => MonadFail (AccumT w m) where
  fail message = AccumT (\_ -> fail message)

instance (Monoid w, MonadPlus m) => Alternative (AccumT w m) where
  empty = AccumT (\_ -> mzero)
  x <|> y = AccumT (\w -> mplus (runAccumT x w) (runAccumT y w))

instance (Monoid w, MonadPlus m) => MonadPlus (AccumT w m)

instance (Monoid w, MonadFix m) => MonadFix (AccumT w m) where
  mfix f = AccumT (\w -> mfix (\result -> runAccumT (f (fst result)) w))

instance Monoid w => MonadTrans (AccumT w) where
  lift m = AccumT (\_ -> m >>= \x -> return (x, mempty))

instance (Monoid w, MonadIO m) => MonadIO (AccumT w m) where
  liftIO action = lift (liftIO action)

liftCallCC, liftCallCC' :: CallCC m (a, w) (b, w) -> CallCC (AccumT w m) a b
liftCallCC capture body = AccumT (\w -> capture (\exit -> runAccumT (body (\x -> AccumT (\_ -> exit (x, w)))) w))
liftCallCC' capture body = AccumT (\w -> capture (\exit -> runAccumT (body (\x -> AccumT (\now -> exit (x, now)))) w))

liftCatch :: Catch e m (a, w) -> Catch e (AccumT w m) a
liftCatch catch m handler = AccumT (\w -> catch (runAccumT m w) (\e -> runAccumT (handler e) w))

liftListen :: Monad m => Listen w m (a, s) -> Listen w (AccumT s m) a
liftListen listen = mapAccumT (\m -> listen m >>= \ ~((x, s), w) -> return ((x, w), s))

liftPass :: Monad m => Pass w m (a, s) -> Pass w (AccumT s m) a
liftPass pass = mapAccumT (\m -> pass (m >>= \ ~((x, f), s) -> return ((x, s), f)))

readerToAccumT :: (Functor m, Monoid w) => ReaderT w m a -> AccumT w m a
readerToAccumT m = AccumT (fmap (\x -> (x, mempty)) . runReaderT m)

writerToAccumT :: WriterT w m a -> AccumT w m a
writerToAccumT m = AccumT (\_ -> runWriterT m)

accumToStateT :: (Functor m, Monoid w) => AccumT w m a -> StateT w m a
accumToStateT m = StateT (\before -> fmap (\ ~(x, w) -> (x, mappend before w)) (runAccumT m before))
