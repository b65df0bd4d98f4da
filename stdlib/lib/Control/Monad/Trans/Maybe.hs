{-# LANGUAGE CPP, DeriveGeneric, StandaloneDeriving #-}
-- | The transformer that adds failure without a reason.
module Control.Monad.Trans.Maybe
  ( MaybeT (..), mapMaybeT, maybeToExceptT, exceptToMaybeT, liftCallCC, liftCatch, liftListen, liftPass
  , {-# YIELDING #-}, hoistMaybe
  ) where

import Control.Monad.Trans.Except (ExceptT (..))
import Lazyvm.Transformer

newtype MaybeT m a = MaybeT { runMaybeT :: m (Maybe a) }
  deriving Generic

mapMaybeT :: (m (Maybe a) -> n (Maybe b)) -> MaybeT m a -> MaybeT n b
mapMaybeT f (MaybeT m) = MaybeT (f m)

maybeToExceptT :: Functor m => e -> MaybeT m a -> ExceptT e m a
maybeToExceptT e (MaybeT m) = ExceptT (fmap (maybe (Left e) Right) m)

exceptToMaybeT :: Functor m => ExceptT e m a -> MaybeT m a
exceptToMaybeT (ExceptT m) = MaybeT (fmap (either (\_ -> Nothing) Just) m)

instance Functor m => Functor (MaybeT m) where
  fmap f (MaybeT m) = MaybeT (fmap (fmap f) m)
  {-# INLINE fmap #-}

instance Foldable m => Foldable (MaybeT m) where
  foldMap f (MaybeT m) = foldMap (foldMap f) m

instance Traversable m => Traversable (MaybeT m) where
  traverse f (MaybeT m) = MaybeT <$> traverse (traverse f) m

instance Monad m => Applicative (MaybeT m) where
  pure x = MaybeT (return (Just x))
  {-# INLINE pure #-}
  mf <*> mx = mf >>= \f -> mx >>= \x -> pure (f x)
  {-# INLINE (<*>) #-}
  liftA2 f mx my = mx >>= \x -> my >>= \y -> pure (f x y)
  {-# INLINE liftA2 #-}
  m *> next = m >>= \_ -> next
  {-# INLINE (*>) #-}

instance Monad m => Monad (MaybeT m) where
  MaybeT m >>= k = MaybeT (m >>= \result -> case result of
    Nothing -> return Nothing
    Just x -> runMaybeT (k x))
  {-# INLINE (>>=) #-}
  m >> next = m >>= \_ -> next
  {-# INLINE (>>) #-}

instance Monad m => MonadFail (MaybeT m) where
  fail _ = empty

instance Monad m => Alternative (MaybeT m) where
  empty = MaybeT (return Nothing)
  MaybeT x <|> y = MaybeT (x >>= \result -> case result of
    Nothing -> runMaybeT y
    Just _ -> return result)
  {-# INLINE (<|>) #-}

instance Monad m => MonadPlus (MaybeT m)

instance MonadFix m => MonadFix (MaybeT m) where
  mfix f = MaybeT (mfix (runMaybeT . f . maybe failed id))
    where failed = errorWithoutStackTrace "mfix (MaybeT): inner computation returned Nothing"

instance MonadTrans MaybeT where
  lift m = MaybeT (m >>= \x -> return (Just x))
  {-# INLINE lift #-}

instance MonadIO m => MonadIO (MaybeT m) where
  liftIO action = lift (liftIO action)

instance MonadZip m => MonadZip (MaybeT m) where
  mzipWith f (MaybeT x) (MaybeT y) = MaybeT (mzipWith (liftA2 f) x y)

instance Contravariant m => Contravariant (MaybeT m) where
  contramap f = mapMaybeT (contramap (fmap f))

#define TYPE MaybeT m
#define CON MaybeT
#define NAME "MaybeT"
#define NEEDS(c, c1) c1 m
#define AROUND_FUNCTOR
#include "../../../Lazyvm/Transformer/Wrapper.inc"

liftCallCC :: CallCC m (Maybe a) (Maybe b) -> CallCC (MaybeT m) a b
liftCallCC capture body = MaybeT (capture (\exit -> runMaybeT (body (MaybeT . exit . Just))))

liftCatch :: Catch e m (Maybe a) -> Catch e (MaybeT m) a
liftCatch catch m handler = MaybeT (catch (runMaybeT m) (runMaybeT . handler))

liftListen :: Monad m => Listen w m (Maybe a) -> Listen w (MaybeT m) a
liftListen listen = mapMaybeT (\m -> listen m >>= \(result, w) -> return (fmap (\x -> (x, w)) result))

liftPass :: Monad m => Pass w m (Maybe a) -> Pass w (MaybeT m) a
liftPass pass = mapMaybeT (\m -> pass (m >>= return . maybe (Nothing, id) (\(x, f) -> (Just x, f))))

hoistMaybe :: Applicative m => Maybe a -> MaybeT m a
hoistMaybe = MaybeT . pure

deriving instance Functor m => Generic1 (MaybeT m)
