{-# LANGUAGE CPP #-}
-- | The deprecated forerunner of ExceptT, in which 'fail' makes an error value.
module Control.Monad.Trans.Error
  ( Error (..), ErrorList (..), ErrorT (..), mapErrorT, throwError, catchError, liftCallCC, liftListen, liftPass
  ) where

import Control.Exception (IOException)
import Control.Monad (ap)
import Control.Monad.Trans.Except (ExceptT (..), runExceptT)
import qualified Control.Monad.Trans.Except as Except
import Lazyvm.Transformer

class Error e where
  noMsg :: e
  strMsg :: String -> e
  noMsg = strMsg ""
  strMsg _ = noMsg

class ErrorList e where
  listMsg :: String -> [e]

instance ErrorList Char where
  listMsg message = message

instance ErrorList e => Error [e] where
  strMsg = listMsg

instance Error IOException where
  strMsg = userError

instance Error e => Alternative (Either e) where
  empty = Left noMsg
  Left _ <|> y = y
  x <|> _ = x

instance Error e => MonadPlus (Either e)

newtype ErrorT e m a = ErrorT { runErrorT :: m (Either e a) }

mapErrorT :: (m (Either e a) -> n (Either e' b)) -> ErrorT e m a -> ErrorT e' n b
mapErrorT f (ErrorT m) = ErrorT (f m)

throwError :: Monad m => e -> ErrorT e m a
throwError e = ErrorT (return (Left e))

catchError :: Monad m => ErrorT e m a -> (e -> ErrorT e m a) -> ErrorT e m a
catchError (ErrorT m) handler = ErrorT (m >>= either (runErrorT . handler) (return . Right))

instance Functor m => Functor (ErrorT e m) where
  fmap f = mapErrorT (fmap (fmap f))

instance Foldable m => Foldable (ErrorT e m) where
  foldMap f (ErrorT m) = foldMap (foldMap f) m

instance Traversable m => Traversable (ErrorT e m) where
  traverse f (ErrorT m) = ErrorT <$> traverse (traverse f) m

instance Monad m => Applicative (ErrorT e m) where
  pure x = ErrorT (return (Right x))
  ErrorT mf <*> ErrorT mx = ErrorT (runExceptT (ap (ExceptT mf) (ExceptT mx)))

instance (Monad m, Error e) => Monad (ErrorT e m) where
  ErrorT m >>= k = ErrorT (m >>= either (return . Left) (runErrorT . k))

instance (Monad m, Error e) => MonadFail (ErrorT e m) where
  fail message = throwError (strMsg message)

instance (Monad m, Error e) => Alternative (ErrorT e m) where
  empty = throwError noMsg
  x <|> y = catchError x (\_ -> y)

instance (Monad m, Error e) => MonadPlus (ErrorT e m)

instance (MonadFix m, Error e) => MonadFix (ErrorT e m) where
  mfix f = ErrorT (mfix (runErrorT . f . either (\_ -> errorWithoutStackTrace "empty mfix argument") id))

instance MonadTrans (ErrorT e) where
  lift m = ErrorT (m >>= return . Right)

instance (Error e, MonadIO m) => MonadIO (ErrorT e m) where
  liftIO action = lift (liftIO action)

instance Contravariant m => Contravariant (ErrorT e m) where
  contramap f = mapErrorT (contramap (fmap f))

#define TYPE ErrorT e m
#define CON ErrorT
#define NAME "ErrorT"
#define NEEDS(c, c1) c e, c1 m
#define AROUND_FUNCTOR
#include "../../../Lazyvm/Transformer/Wrapper.inc"

liftCallCC :: CallCC m (Either e a) (Either e b) -> CallCC (ErrorT e m) a b
liftCallCC capture body = ErrorT (capture (\exit -> runErrorT (body (ErrorT . exit . Right))))

liftListen :: Monad m => Listen w m (Either e a) -> Listen w (ErrorT e m) a
liftListen listen = mapErrorT (runExceptT . Except.liftListen listen . ExceptT)

liftPass :: Monad m => Pass w m (Either e a) -> Pass w (ErrorT e m) a
liftPass pass = mapErrorT (runExceptT . Except.liftPass pass . ExceptT)
