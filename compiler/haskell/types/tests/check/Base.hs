{-# LANGUAGE NoImplicitPrelude #-}

-- | Just enough of the library for the checker's tests. It is never run.
module Lazyvm.Base where

infixr 0 $
infix 4 ==, <
infixl 6 +

data Int
data Integer
data Char
data Double
data IO a
data Bool = False | True
data Maybe a = Nothing | Just a
type String = [Char]

class Eq a where
  (==) :: a -> a -> Bool

class Eq a => Ord a where
  (<) :: a -> a -> Bool

class Num a where
  (+) :: a -> a -> a
  negate :: a -> a

class Monad m where
  return :: a -> m a
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b

class Monad m => MonadFail m where
  fail :: String -> m a

instance Eq Int
instance Eq Integer
instance Eq Bool
instance Eq a => Eq [a]
instance Ord Int
instance Num Int
instance Num Integer
instance Num Double
instance Monad IO

($) :: (a -> b) -> a -> b
f $ x = f x

undefined :: a
undefined = undefined
