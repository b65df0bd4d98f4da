{-# LANGUAGE CPP, GADTs, RankNTypes, TypeOperators #-}
-- | The classes of Control.Monad.Catch, with their instances.
module Lazyvm.Catch (MonadThrow (..), MonadCatch (..), MonadMask (..), ExitCase (..)) where

import Control.Exception (Exception (..), SomeException)
import qualified Control.Exception as IO
import Control.Monad.STM (STM, catchSTM, throwSTM)
import Control.Monad.ST (ST)
import Control.Monad.ST.Unsafe (unsafeIOToST)
import Control.Monad.Trans.Class (lift)
import Control.Monad.Trans.Cont (ContT)
import Control.Monad.Trans.Except
import Control.Monad.Trans.Identity
import Control.Monad.Trans.Maybe
import Control.Monad.Trans.Reader
import qualified Control.Monad.Trans.RWS.Lazy as LazyRWS
import qualified Control.Monad.Trans.RWS.Strict as StrictRWS
import qualified Control.Monad.Trans.State.Lazy as LazyState
import qualified Control.Monad.Trans.State.Strict as StrictState
import qualified Control.Monad.Trans.Writer.Lazy as LazyWriter
import qualified Control.Monad.Trans.Writer.Strict as StrictWriter
import GHC.Stack (HasCallStack)
import Language.Haskell.TH.Syntax (Q, runIO)

class Monad m => MonadThrow m where
  throwM :: (HasCallStack, Exception e) => e -> m a

class MonadThrow m => MonadCatch m where
  catch :: (HasCallStack, Exception e) => m a -> (e -> m a) -> m a

class MonadCatch m => MonadMask m where
  mask, uninterruptibleMask :: HasCallStack => ((forall a. m a -> m a) -> m b) -> m b
  -- | Takes the actions that acquire, release and use a resource.
  generalBracket :: HasCallStack => m a -> (a -> ExitCase b -> m c) -> (a -> m b) -> m (b, c)

-- | An abort is a failure of the monad's own, such as @Nothing@.
data ExitCase a = ExitCaseSuccess a | ExitCaseException SomeException | ExitCaseAbort
  deriving Show

-- | How an outer monad ended, from the result of the inner one, or else the reason that it has none.
onExit :: (ExitCase b -> r) -> (a -> r) -> ExitCase a -> r
onExit _ succeeded (ExitCaseSuccess x) = succeeded x
onExit failed _ (ExitCaseException e) = failed (ExitCaseException e)
onExit failed _ ExitCaseAbort = failed ExitCaseAbort

-- | 'generalBracket' for actions that may fail with a @Left@. A failure of the release comes first.
bracketEither
  :: MonadMask m => m (Either e a) -> (a -> ExitCase b -> m (Either e c)) -> (a -> m (Either e b)) -> m (Either e (b, c))
bracketEither acquire release use = combine <$> generalBracket acquire finish (either (return . Left) use)
  where
    finish (Left failure) = const (return (Left failure))
    finish (Right resource) = onExit (release resource) (release resource . either (const ExitCaseAbort) ExitCaseSuccess)
    combine (used, released) = flip (,) <$> released <*> used

-- | 'generalBracket' for actions that pass on a state. After a failure, the release starts from the acquired one.
bracketState :: MonadMask m => m (a, s) -> (a -> ExitCase b -> s -> m (c, s)) -> (a -> s -> m (b, s)) -> m ((b, c), s)
bracketState acquire release use = combine <$> generalBracket acquire finish (uncurry use)
  where
    finish (resource, s) = onExit (\how -> release resource how s) (\(result, later) -> release resource (ExitCaseSuccess result) later)
    combine ((result, _), (released, s)) = ((result, released), s)

-- | Goes on from some output so far.
writing :: (Monad m, Monoid w) => m (a, w) -> w -> m (a, w)
writing action before = fmap (before <>) <$> action

-- | As 'writing', with a state too.
resuming :: (Monad m, Monoid w) => (s -> m (a, s, w)) -> (s, w) -> m (a, (s, w))
resuming action (s, before) = (\(x, later, output) -> (x, (later, before <> output))) <$> action s

instance MonadThrow [] where throwM _ = []
instance MonadThrow Maybe where throwM _ = Nothing
instance MonadThrow IO where throwM = IO.throwIO
instance MonadThrow (ST s) where throwM = unsafeIOToST . IO.throwIO
instance MonadThrow Q where throwM = runIO . IO.throwIO
instance MonadThrow STM where throwM = throwSTM
instance e ~ SomeException => MonadThrow (Either e) where throwM = Left . toException
instance MonadThrow m => MonadThrow (ContT r m) where throwM = lift . throwM

instance MonadCatch IO where catch = IO.catch
instance MonadCatch STM where catch = catchSTM

instance e ~ SomeException => MonadCatch (Either e) where
  catch (Left failure) handler | Just e <- fromException failure = handler e
  catch result _ = result

instance MonadMask IO where
  mask body = IO.mask body
  uninterruptibleMask body = IO.uninterruptibleMask body
  generalBracket acquire release use = IO.mask $ \restore -> do
    resource <- acquire
    result <- restore (use resource) `IO.catch` \e -> release resource (ExitCaseException e) >> IO.throwIO e
    (,) result <$> release resource (ExitCaseSuccess result)

instance e ~ SomeException => MonadMask (Either e) where
  mask body = body id
  uninterruptibleMask body = body id
  generalBracket acquire release use = acquire >>= \resource -> case use resource of
    Left e -> release resource (ExitCaseException e) >> Left e
    Right result -> (,) result <$> release resource (ExitCaseSuccess result)

instance MonadThrow m => MonadThrow (IdentityT m) where throwM = lift . throwM
instance MonadCatch m => MonadCatch (IdentityT m) where
  catch action handler = IdentityT (catch (runIdentityT action) (runIdentityT . handler))

instance MonadMask m => MonadMask (IdentityT m) where
  mask body = IdentityT (mask (\restore -> runIdentityT (body (mapIdentityT restore))))
  uninterruptibleMask body = IdentityT (uninterruptibleMask (\restore -> runIdentityT (body (mapIdentityT restore))))
  generalBracket acquire release use = IdentityT $
    generalBracket (runIdentityT acquire) (\x -> runIdentityT . release x) (runIdentityT . use)

instance MonadThrow m => MonadThrow (ReaderT r m) where throwM = lift . throwM
instance MonadCatch m => MonadCatch (ReaderT r m) where
  catch action handler = ReaderT (\r -> catch (runReaderT action r) (\e -> runReaderT (handler e) r))

instance MonadMask m => MonadMask (ReaderT r m) where
  mask body = ReaderT (\r -> mask (\restore -> runReaderT (body (mapReaderT restore)) r))
  uninterruptibleMask body = ReaderT (\r -> uninterruptibleMask (\restore -> runReaderT (body (mapReaderT restore)) r))
  generalBracket acquire release use = ReaderT $ \r ->
    generalBracket (runReaderT acquire r) (\x how -> runReaderT (release x how) r) (\x -> runReaderT (use x) r)

instance MonadThrow m => MonadThrow (ExceptT e m) where throwM = lift . throwM
instance MonadCatch m => MonadCatch (ExceptT e m) where
  catch action handler = ExceptT (catch (runExceptT action) (runExceptT . handler))

instance MonadMask m => MonadMask (ExceptT e m) where
  mask body = ExceptT (mask (\restore -> runExceptT (body (mapExceptT restore))))
  uninterruptibleMask body = ExceptT (uninterruptibleMask (\restore -> runExceptT (body (mapExceptT restore))))
  generalBracket acquire release use = ExceptT $
    bracketEither (runExceptT acquire) (\x -> runExceptT . release x) (runExceptT . use)

instance MonadThrow m => MonadThrow (MaybeT m) where throwM = lift . throwM
instance MonadCatch m => MonadCatch (MaybeT m) where
  catch action handler = MaybeT (catch (runMaybeT action) (runMaybeT . handler))

instance MonadMask m => MonadMask (MaybeT m) where
  mask body = MaybeT (mask (\restore -> runMaybeT (body (mapMaybeT restore))))
  uninterruptibleMask body = MaybeT (uninterruptibleMask (\restore -> runMaybeT (body (mapMaybeT restore))))
  generalBracket acquire release use = exceptToMaybeT $
    generalBracket (maybeToExceptT () acquire) (\x -> maybeToExceptT () . release x) (maybeToExceptT () . use)

#define STATE LazyState
#define WRITER LazyWriter
#define RWS LazyRWS
#include "Catch/Stateful.inc"

#define STATE StrictState
#define WRITER StrictWriter
#define RWS StrictRWS
#include "Catch/Stateful.inc"
