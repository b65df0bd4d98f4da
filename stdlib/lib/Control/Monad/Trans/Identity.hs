{-# LANGUAGE CPP, DeriveGeneric, GeneralizedNewtypeDeriving, PolyKinds #-}
-- | The transformer that adds nothing.
module Control.Monad.Trans.Identity where

import Data.Foldable1 (Foldable1 (foldMap1))
import Lazyvm.Transformer

newtype IdentityT m a = IdentityT { runIdentityT :: m a }
  deriving (Functor, Foldable, Applicative, Alternative, Monad, MonadFail, MonadPlus, MonadFix, MonadIO, MonadZip, Contravariant, Generic, Generic1)

mapIdentityT :: (m a -> n b) -> IdentityT m a -> IdentityT n b
mapIdentityT f (IdentityT m) = IdentityT (f m)

instance Traversable m => Traversable (IdentityT m) where
  traverse f (IdentityT m) = IdentityT <$> traverse f m

instance MonadTrans IdentityT where
  lift m = IdentityT m

#define TYPE IdentityT m
#define CON IdentityT
#define NAME "IdentityT"
#define NEEDS(c, c1) c1 m
#include "../../../Lazyvm/Transformer/Wrapper.inc"

liftCallCC :: CallCC m a b -> CallCC (IdentityT m) a b
liftCallCC capture body = IdentityT (capture (\exit -> runIdentityT (body (IdentityT . exit))))

liftCatch :: Catch e m a -> Catch e (IdentityT m) a
liftCatch catch m handler = IdentityT (catch (runIdentityT m) (runIdentityT . handler))

instance Foldable1 m => Foldable1 (IdentityT m) where
  foldMap1 f (IdentityT items) = foldMap1 f items
