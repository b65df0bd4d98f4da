{-# LANGUAGE DeriveGeneric #-}
-- | The transformer for searches that choose a value by ranking its outcomes.
module Control.Monad.Trans.Select where

import Control.Monad.Trans.Cont (ContT (..))
import Lazyvm.Transformer

newtype SelectT r m a = SelectT ((a -> m r) -> m a)
  deriving Generic

type Select r = SelectT r Identity

select :: ((a -> r) -> a) -> Select r a
select choose = SelectT (\rank -> Identity (choose (runIdentity . rank)))

runSelect :: Select r a -> (a -> r) -> a
runSelect m rank = runIdentity (runSelectT m (Identity . rank))

runSelectT :: SelectT r m a -> (a -> m r) -> m a
runSelectT (SelectT choose) = choose

mapSelect :: (a -> a) -> Select r a -> Select r a
mapSelect f = mapSelectT (fmap f)

mapSelectT :: (m a -> m a) -> SelectT r m a -> SelectT r m a
mapSelectT f m = SelectT (f . runSelectT m)

selectToContT, selectToCont :: Monad m => SelectT r m a -> ContT r m a
selectToContT m = ContT (\k -> runSelectT m k >>= k)
selectToCont = selectToContT

instance Functor m => Functor (SelectT r m) where
  fmap f m = SelectT (\rank -> fmap f (runSelectT m (rank . f)))

instance Monad m => Applicative (SelectT r m) where
  pure x = SelectT (\_ -> return x)
  mf <*> mx = mf >>= \f -> fmap f mx
  m *> next = m >>= \_ -> next

instance Monad m => Monad (SelectT r m) where
  m >>= k = SelectT (\rank ->
    let best x = runSelectT (k x) rank in runSelectT m (\x -> best x >>= rank) >>= best)

instance MonadFail m => MonadFail (SelectT r m) where
  fail message = lift (fail message)

instance MonadPlus m => Alternative (SelectT r m) where
  empty = lift mzero
  x <|> y = SelectT (\rank -> mplus (runSelectT x rank) (runSelectT y rank))

instance MonadPlus m => MonadPlus (SelectT r m)

instance MonadTrans (SelectT r) where
  lift m = SelectT (\_ -> m)

instance MonadIO m => MonadIO (SelectT r m) where
  liftIO action = lift (liftIO action)
