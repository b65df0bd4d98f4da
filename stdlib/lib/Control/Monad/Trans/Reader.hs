{-# LANGUAGE DeriveGeneric #-}
-- | The transformer that adds a read-only environment.
module Control.Monad.Trans.Reader where

import Lazyvm.Transformer

newtype ReaderT r m a = ReaderT { runReaderT :: r -> m a }
  deriving (Generic, Generic1)

type Reader r = ReaderT r Identity

runReader :: Reader r a -> r -> a
runReader m r = runIdentity (runReaderT m r)

mapReader :: (a -> b) -> Reader r a -> Reader r b
mapReader f m = fmap f m

mapReaderT :: (m a -> n b) -> ReaderT r m a -> ReaderT r n b
mapReaderT f m = ReaderT (\r -> f (runReaderT m r))
{-# INLINE mapReaderT #-}

withReader :: (r' -> r) -> Reader r a -> Reader r' a
withReader f m = withReaderT f m

withReaderT :: (r' -> r) -> ReaderT r m a -> ReaderT r' m a
withReaderT f m = ReaderT (\r -> runReaderT m (f r))
{-# INLINE withReaderT #-}

ask :: Monad m => ReaderT r m r
ask = ReaderT (\r -> return r)
{-# INLINE ask #-}

reader, asks :: Monad m => (r -> a) -> ReaderT r m a
reader f = asks f
asks f = ReaderT (\r -> return (f r))
{-# INLINE asks #-}

local :: (r -> r) -> ReaderT r m a -> ReaderT r m a
local f m = withReaderT f m

instance Functor m => Functor (ReaderT r m) where
  fmap f m = ReaderT (\r -> fmap f (runReaderT m r))
  {-# INLINE fmap #-}
  x <$ m = ReaderT (\r -> x <$ runReaderT m r)

instance Applicative m => Applicative (ReaderT r m) where
  pure x = ReaderT (\_ -> pure x)
  {-# INLINE pure #-}
  mf <*> mx = ReaderT (\r -> runReaderT mf r <*> runReaderT mx r)
  {-# INLINE (<*>) #-}
  liftA2 f mx my = ReaderT (\r -> liftA2 f (runReaderT mx r) (runReaderT my r))
  {-# INLINE liftA2 #-}
  mx *> my = ReaderT (\r -> runReaderT mx r *> runReaderT my r)
  {-# INLINE (*>) #-}
  mx <* my = ReaderT (\r -> runReaderT mx r <* runReaderT my r)

instance Monad m => Monad (ReaderT r m) where
  m >>= k = ReaderT (\r -> runReaderT m r >>= \x -> runReaderT (k x) r)
  {-# INLINE (>>=) #-}
  m >> next = ReaderT (\r -> runReaderT m r >> runReaderT next r)
  {-# INLINE (>>) #-}

instance MonadFail m => MonadFail (ReaderT r m) where
  fail message = ReaderT (\_ -> fail message)

instance Alternative m => Alternative (ReaderT r m) where
  empty = ReaderT (\_ -> empty)
  x <|> y = ReaderT (\r -> runReaderT x r <|> runReaderT y r)

instance MonadPlus m => MonadPlus (ReaderT r m) where
  mzero = ReaderT (\_ -> mzero)
  mplus x y = ReaderT (\r -> mplus (runReaderT x r) (runReaderT y r))

instance MonadFix m => MonadFix (ReaderT r m) where
  mfix f = ReaderT (\r -> mfix (\x -> runReaderT (f x) r))

instance MonadTrans (ReaderT r) where
  lift m = ReaderT (\_ -> m)
  {-# INLINE lift #-}

instance MonadIO m => MonadIO (ReaderT r m) where
  liftIO action = ReaderT (\_ -> liftIO action)
  {-# INLINE liftIO #-}

instance MonadZip m => MonadZip (ReaderT r m) where
  mzipWith f x y = ReaderT (\r -> mzipWith f (runReaderT x r) (runReaderT y r))

instance Contravariant m => Contravariant (ReaderT r m) where
  contramap f = mapReaderT (contramap f)

liftCallCC :: CallCC m a b -> CallCC (ReaderT r m) a b
liftCallCC capture body = ReaderT (\r -> capture (\exit -> runReaderT (body (\x -> ReaderT (\_ -> exit x))) r))

liftCatch :: Catch e m a -> Catch e (ReaderT r m) a
liftCatch catch m handler = ReaderT (\r -> catch (runReaderT m r) (\e -> runReaderT (handler e) r))
