{-# LANGUAGE PolyKinds #-}
-- | A value that carries only a type.
module Data.Proxy (Proxy (..), asProxyTypeOf, {-# YIELDING #-}, KProxy (..)) where

import Data.Ix
import Lazyvm.Base (Alternative (..), MonadPlus)

data Proxy t = Proxy
  deriving (Bounded, Enum, Ix, Read)

data KProxy t = KProxy

asProxyTypeOf :: a -> proxy a -> a
asProxyTypeOf x _ = x

instance Eq (Proxy t) where
  _ == _ = True

instance Ord (Proxy t) where
  compare _ _ = EQ

instance Show (Proxy t) where
  show _ = "Proxy"

instance Semigroup (Proxy t) where
  _ <> _ = Proxy

instance Monoid (Proxy t) where
  mempty = Proxy

instance Functor Proxy where
  fmap _ _ = Proxy

instance Applicative Proxy where
  pure _ = Proxy
  _ <*> _ = Proxy

instance Alternative Proxy where
  empty = Proxy
  _ <|> _ = Proxy

instance Monad Proxy where
  _ >>= _ = Proxy

instance MonadPlus Proxy

instance Foldable Proxy where
  foldMap _ _ = mempty

instance Traversable Proxy where
  traverse _ _ = pure Proxy
