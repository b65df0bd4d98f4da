{-# LANGUAGE CPP #-}
-- | The deprecated list transformer, which gives a monad only over a commutative one.
module Control.Monad.Trans.List where

import Lazyvm.Transformer

newtype ListT m a = ListT { runListT :: m [a] }

mapListT :: (m [a] -> n [b]) -> ListT m a -> ListT n b
mapListT f (ListT m) = ListT (f m)

instance Functor m => Functor (ListT m) where
  fmap f = mapListT (fmap (map f))

instance Foldable m => Foldable (ListT m) where
  foldMap f (ListT m) = foldMap (foldMap f) m

instance Traversable m => Traversable (ListT m) where
  traverse f (ListT m) = ListT <$> traverse (traverse f) m

instance Applicative m => Applicative (ListT m) where
  pure x = ListT (pure [x])
  ListT mf <*> ListT mx = ListT (liftA2 (<*>) mf mx)

instance Applicative m => Alternative (ListT m) where
  empty = ListT (pure [])
  ListT x <|> ListT y = ListT (liftA2 (++) x y)

instance Monad m => Monad (ListT m) where
  ListT m >>= k = ListT (m >>= fmap concat . mapM (runListT . k))

instance Monad m => MonadFail (ListT m) where
  fail _ = empty

instance Monad m => MonadPlus (ListT m)

instance MonadFix m => MonadFix (ListT m) where
  mfix f = ListT (mfix (runListT . f . head) >>= \results -> case results of
    [] -> return []
    x : _ -> (x :) <$> runListT (mfix (mapListT (fmap tail) . f)))

instance MonadTrans ListT where
  lift m = ListT (m >>= \x -> return [x])

instance MonadIO m => MonadIO (ListT m) where
  liftIO action = lift (liftIO action)

instance MonadZip m => MonadZip (ListT m) where
  mzipWith f (ListT x) (ListT y) = ListT (mzipWith (zipWith f) x y)

instance Contravariant m => Contravariant (ListT m) where
  contramap f = mapListT (contramap (map f))

#define TYPE ListT m
#define CON ListT
#define NAME "ListT"
#define NEEDS(c, c1) c1 m
#define AROUND_FUNCTOR
#include "../../../Lazyvm/Transformer/Wrapper.inc"

liftCallCC :: CallCC m [a] [b] -> CallCC (ListT m) a b
liftCallCC capture body = ListT (capture (\exit -> runListT (body (\x -> ListT (exit [x])))))

liftCatch :: Catch e m [a] -> Catch e (ListT m) a
liftCatch catch m handler = ListT (catch (runListT m) (runListT . handler))
