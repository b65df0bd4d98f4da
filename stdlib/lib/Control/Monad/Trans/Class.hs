{-# LANGUAGE KindSignatures, QuantifiedConstraints #-}
-- | The class of monad transformers.
module Control.Monad.Trans.Class (MonadTrans (..)) where

import Lazyvm.Prim (Type)

class (forall m. Monad m => Monad (t m)) => MonadTrans t where
  lift :: Monad m => m a -> t m a

-- | See Note [Implied instances]. Here 'lift' implies nothing, and only a program that no GHC accepts can reach these.
data Implied (t :: (Type -> Type) -> Type -> Type) (m :: Type -> Type) a

instance Functor (Implied t m) where
  fmap = noMonad

instance Applicative (Implied t m) where
  pure = noMonad
  (<*>) = noMonad

instance Monad (Implied t m) where
  (>>=) = noMonad

noMonad :: a
noMonad = errorWithoutStackTrace "this instance of MonadTrans does not make every monad a monad"
