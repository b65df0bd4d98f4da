{-# LANGUAGE CPP, DeriveGeneric, StandaloneDeriving #-}
-- | The transformer that adds exceptions of a chosen type.
module Control.Monad.Trans.Except
  ( ExceptT (..), Except, runExceptT, runExcept, except, mapExcept, mapExceptT, withExcept, withExceptT
  , throwE, catchE, liftCallCC, liftListen, liftPass
  , {-# YIELDING #-}, handleE, tryE, finallyE
  ) where

import Lazyvm.Transformer

newtype ExceptT e m a = ExceptT (m (Either e a))
  deriving Generic

type Except e = ExceptT e Identity

runExceptT :: ExceptT e m a -> m (Either e a)
runExceptT (ExceptT m) = m

runExcept :: Except e a -> Either e a
runExcept (ExceptT m) = runIdentity m

except :: Monad m => Either e a -> ExceptT e m a
except result = ExceptT (return result)

mapExcept :: (Either e a -> Either e' b) -> Except e a -> Except e' b
mapExcept f m = mapExceptT (fmap f) m

mapExceptT :: (m (Either e a) -> n (Either e' b)) -> ExceptT e m a -> ExceptT e' n b
mapExceptT f (ExceptT m) = ExceptT (f m)

withExcept :: (e -> e') -> Except e a -> Except e' a
withExcept f m = withExceptT f m

withExceptT :: Functor m => (e -> e') -> ExceptT e m a -> ExceptT e' m a
withExceptT f (ExceptT m) = ExceptT (fmap (either (Left . f) Right) m)

throwE :: Monad m => e -> ExceptT e m a
throwE e = ExceptT (return (Left e))
{-# INLINE throwE #-}

catchE :: Monad m => ExceptT e m a -> (e -> ExceptT e' m a) -> ExceptT e' m a
catchE (ExceptT m) handler = ExceptT (m >>= \result -> case result of
  Left e -> runExceptT (handler e)
  Right x -> return (Right x))
{-# INLINE catchE #-}

instance Functor m => Functor (ExceptT e m) where
  fmap f (ExceptT m) = ExceptT (fmap (fmap f) m)
  {-# INLINE fmap #-}

instance Foldable m => Foldable (ExceptT e m) where
  foldMap f (ExceptT m) = foldMap (foldMap f) m

instance Traversable m => Traversable (ExceptT e m) where
  traverse f (ExceptT m) = ExceptT <$> traverse (traverse f) m

instance Monad m => Applicative (ExceptT e m) where
  pure x = ExceptT (return (Right x))
  {-# INLINE pure #-}
  mf <*> mx = mf >>= \f -> mx >>= \x -> pure (f x)
  {-# INLINE (<*>) #-}
  liftA2 f mx my = mx >>= \x -> my >>= \y -> pure (f x y)
  {-# INLINE liftA2 #-}
  m *> next = m >>= \_ -> next
  {-# INLINE (*>) #-}

instance Monad m => Monad (ExceptT e m) where
  ExceptT m >>= k = ExceptT (m >>= \result -> case result of
    Left e -> return (Left e)
    Right x -> runExceptT (k x))
  {-# INLINE (>>=) #-}
  m >> next = m >>= \_ -> next
  {-# INLINE (>>) #-}

instance MonadFail m => MonadFail (ExceptT e m) where
  fail message = ExceptT (fail message)

instance (Monad m, Monoid e) => Alternative (ExceptT e m) where
  empty = throwE mempty
  x <|> y = catchE x (\e -> withExceptT (mappend e) y)

instance (Monad m, Monoid e) => MonadPlus (ExceptT e m)

instance MonadFix m => MonadFix (ExceptT e m) where
  mfix f = ExceptT (mfix (runExceptT . f . either (\_ -> failed) id))
    where failed = errorWithoutStackTrace "mfix (ExceptT): inner computation returned Left value"

instance MonadTrans (ExceptT e) where
  lift m = ExceptT (m >>= \x -> return (Right x))
  {-# INLINE lift #-}

instance MonadIO m => MonadIO (ExceptT e m) where
  liftIO action = lift (liftIO action)
  {-# INLINE liftIO #-}

instance MonadZip m => MonadZip (ExceptT e m) where
  mzipWith f (ExceptT x) (ExceptT y) = ExceptT (mzipWith (liftA2 f) x y)

instance Contravariant m => Contravariant (ExceptT e m) where
  contramap f = mapExceptT (contramap (fmap f))

#define TYPE ExceptT e m
#define CON ExceptT
#define NAME "ExceptT"
#define NEEDS(c, c1) c e, c1 m
#define AROUND_FUNCTOR
#include "../../../Lazyvm/Transformer/Wrapper.inc"

liftCallCC :: CallCC m (Either e a) (Either e b) -> CallCC (ExceptT e m) a b
liftCallCC capture body = ExceptT (capture (\exit -> runExceptT (body (ExceptT . exit . Right))))

liftListen :: Monad m => Listen w m (Either e a) -> Listen w (ExceptT e m) a
liftListen listen = mapExceptT (\m -> listen m >>= \(result, w) -> return (fmap (\x -> (x, w)) result))

liftPass :: Monad m => Pass w m (Either e a) -> Pass w (ExceptT e m) a
liftPass pass = mapExceptT (\m -> pass (m >>= return . either (\e -> (Left e, id)) (\(x, f) -> (Right x, f))))

handleE :: Monad m => (e -> ExceptT e' m a) -> ExceptT e m a -> ExceptT e' m a
handleE = flip catchE

tryE :: Monad m => ExceptT e m a -> ExceptT e m (Either e a)
tryE action = ExceptT (runExceptT action >>= return . Right)

finallyE :: Monad m => ExceptT e m a -> ExceptT e m () -> ExceptT e m a
finallyE action after = tryE action >>= \result -> after >> except result

deriving instance Functor m => Generic1 (ExceptT e m)
