{-# LANGUAGE DeriveGeneric, PolyKinds #-}
-- | The transformer that adds first-class continuations.
module Control.Monad.Trans.Cont where

import Lazyvm.Transformer

newtype ContT r m a = ContT { runContT :: (a -> m r) -> m r }
  deriving Generic

type Cont r = ContT r Identity

cont :: ((a -> r) -> r) -> Cont r a
cont f = ContT (\k -> Identity (f (\x -> runIdentity (k x))))
{-# INLINE cont #-}

runCont :: Cont r a -> (a -> r) -> r
runCont m k = runIdentity (runContT m (\x -> Identity (k x)))
{-# INLINE runCont #-}

evalCont :: Cont r r -> r
evalCont m = runCont m id

evalContT :: Monad m => ContT r m r -> m r
evalContT m = runContT m return

mapCont :: (r -> r) -> Cont r a -> Cont r a
mapCont f = mapContT (fmap f)

mapContT :: (m r -> m r) -> ContT r m a -> ContT r m a
mapContT f m = ContT (\k -> f (runContT m k))

withCont :: ((b -> r) -> a -> r) -> Cont r a -> Cont r b
withCont f m = cont (\k -> runCont m (f k))

withContT :: ((b -> m r) -> a -> m r) -> ContT r m a -> ContT r m b
withContT f m = ContT (\k -> runContT m (f k))

callCC :: ((a -> ContT r m b) -> ContT r m a) -> ContT r m a
callCC body = ContT (\k -> runContT (body (\x -> ContT (\_ -> k x))) k)
{-# INLINE callCC #-}

reset :: Cont r r -> Cont r' r
reset m = return (evalCont m)

resetT :: Monad m => ContT r m r -> ContT r' m r
resetT m = lift (evalContT m)

shift :: ((a -> r) -> Cont r r) -> Cont r a
shift body = cont (\k -> evalCont (body k))

shiftT :: Monad m => ((a -> m r) -> ContT r m r) -> ContT r m a
shiftT body = ContT (\k -> evalContT (body k))

-- | The continuation runs in the environment from before the change.
liftLocal :: Monad m => m r' -> ((r' -> r') -> m r -> m r) -> (r' -> r') -> ContT r m a -> ContT r m a
liftLocal ask local f m = ContT (\k -> ask >>= \outer -> local f (runContT m (\x -> local (\_ -> outer) (k x))))

instance Functor (ContT r m) where
  fmap f m = ContT (\k -> runContT m (\x -> k (f x)))
  {-# INLINE fmap #-}

instance Applicative (ContT r m) where
  pure x = ContT (\k -> k x)
  {-# INLINE pure #-}
  mf <*> mx = ContT (\k -> runContT mf (\f -> runContT mx (\x -> k (f x))))
  {-# INLINE (<*>) #-}
  m *> next = ContT (\k -> runContT m (\_ -> runContT next k))
  {-# INLINE (*>) #-}

instance Monad (ContT r m) where
  m >>= f = ContT (\k -> runContT m (\x -> runContT (f x) k))
  {-# INLINE (>>=) #-}
  m >> next = m *> next
  {-# INLINE (>>) #-}

instance MonadFail m => MonadFail (ContT r m) where
  fail message = ContT (\_ -> fail message)

instance MonadTrans (ContT r) where
  lift m = ContT (\k -> m >>= k)
  {-# INLINE lift #-}

instance MonadIO m => MonadIO (ContT r m) where
  liftIO action = lift (liftIO action)
