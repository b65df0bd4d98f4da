{-# LANGUAGE ExistentialQuantification, RankNTypes #-}
-- | Throwing, catching and masking exceptions in any monad that can.
module Control.Monad.Catch
  ( MonadThrow (..), MonadCatch (..), MonadMask (..), ExitCase (..), Handler (..), Exception (..), SomeException (..)
  , catchAll, catchIOError, catchIf, catchJust, catches, handle, handleAll, handleIOError, handleIf, handleJust
  , try, tryJust, onException, onError, bracket, bracket_, bracketOnError, finally, mask_, uninterruptibleMask_
  ) where

import Control.Exception (Exception (..), SomeException (..))
import Control.Monad (guard, void)
import Lazyvm.Catch

data Handler m a = forall e. Exception e => Handler (e -> m a)

instance Monad m => Functor (Handler m) where
  fmap f (Handler handler) = Handler (fmap f . handler)

catchAll :: MonadCatch m => m a -> (SomeException -> m a) -> m a
catchAll = catch

catchIOError :: MonadCatch m => m a -> (IOError -> m a) -> m a
catchIOError = catch

catchJust :: (MonadCatch m, Exception e) => (e -> Maybe b) -> m a -> (b -> m a) -> m a
catchJust select action handler = catch action (\e -> maybe (throwM e) handler (select e))

catchIf :: (MonadCatch m, Exception e) => (e -> Bool) -> m a -> (e -> m a) -> m a
catchIf wanted = catchJust (\e -> e <$ guard (wanted e))

catches :: (Foldable f, MonadCatch m) => m a -> f (Handler m a) -> m a
catches action handlers = catchAll action (\e -> foldr (\(Handler handler) others -> maybe others handler (fromException e)) (throwM e) handlers)

handle :: (MonadCatch m, Exception e) => (e -> m a) -> m a -> m a
handle = flip catch

handleAll :: MonadCatch m => (SomeException -> m a) -> m a -> m a
handleAll = handle

handleIOError :: MonadCatch m => (IOError -> m a) -> m a -> m a
handleIOError = handle

handleIf :: (MonadCatch m, Exception e) => (e -> Bool) -> (e -> m a) -> m a -> m a
handleIf = flip . catchIf

handleJust :: (MonadCatch m, Exception e) => (e -> Maybe b) -> (b -> m a) -> m a -> m a
handleJust = flip . catchJust

try :: (MonadCatch m, Exception e) => m a -> m (Either e a)
try = tryJust Just

tryJust :: (MonadCatch m, Exception e) => (e -> Maybe b) -> m a -> m (Either b a)
tryJust select action = catchJust select (fmap Right action) (return . Left)

onException :: MonadCatch m => m a -> m b -> m a
onException action cleanUp = catchAll action (\e -> cleanUp >> throwM e)

-- | Unlike 'onException', it also notices a failure of the monad's own, such as @Nothing@.
onError :: MonadMask m => m a -> m b -> m a
onError action cleanUp = bracketOnError (return ()) (const cleanUp) (const action)

bracket, bracketOnError :: MonadMask m => m a -> (a -> m c) -> (a -> m b) -> m b
bracket acquire release use = fst <$> generalBracket acquire (\resource _ -> release resource) use
bracketOnError acquire release use = fst <$> generalBracket acquire onFailure use
  where
    onFailure _ (ExitCaseSuccess _) = return ()
    onFailure resource _ = void (release resource)

bracket_ :: MonadMask m => m a -> m c -> m b -> m b
bracket_ before after action = bracket before (const after) (const action)

finally :: MonadMask m => m a -> m b -> m a
finally action after = bracket_ (return ()) after action

mask_, uninterruptibleMask_ :: MonadMask m => m a -> m a
mask_ action = mask (\_ -> action)
uninterruptibleMask_ action = uninterruptibleMask (\_ -> action)
