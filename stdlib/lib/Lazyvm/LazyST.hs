{-# LANGUAGE RankNTypes #-}
-- | Lazy ST, as a state monad over a token. Evaluating a token runs every step before it.
module Lazyvm.LazyST (ST, runST, fixST, strictToLazyST, lazyToStrictST, stToIO, unsafeInterleaveST, unsafeIOToST) where

import Control.Monad (ap)
import Control.Monad.Fix
import qualified Lazyvm.Base as Strict (ST)
import Lazyvm.Mutable (RealWorld, evaluate, unsafePerformIO)
import qualified Lazyvm.Mutable as Strict

-- | Each step makes a new reference, so no two tokens are equal and no two steps can be shared.
newtype Token = Token (Strict.IORef ())

newtype ST s a = ST (Token -> (a, Token))

newToken :: IO Token
newToken = fmap Token (Strict.newIORef ())

run :: ST s a -> Token -> (a, Token)
run (ST step) token = step token

instance Functor (ST s) where
  fmap f m = ST (\token -> let (x, after) = run m token in (f x, after))

instance Applicative (ST s) where
  pure x = ST (\token -> (x, token))
  (<*>) = ap

instance Monad (ST s) where
  m >>= f = ST (\token -> let (x, after) = run m token in run (f x) after)

instance MonadFail (ST s) where
  fail message = errorWithoutStackTrace message

instance MonadFix (ST s) where
  mfix f = fixST f

runST :: (forall s. ST s a) -> a
runST m = unsafePerformIO (fmap (fst . run m) newToken)
{-# NOINLINE runST #-}

fixST :: (a -> ST s a) -> ST s a
fixST f = ST (\token -> fix (\outcome -> run (f (fst outcome)) token))

unsafeIOToST :: IO a -> ST s a
unsafeIOToST action = ST (\token -> unsafePerformIO (evaluate token >> (,) <$> action <*> newToken))
{-# NOINLINE unsafeIOToST #-}

strictToLazyST :: Strict.ST s a -> ST s a
strictToLazyST action = unsafeIOToST (Strict.unsafeSTToIO action)

lazyToStrictST :: ST s a -> Strict.ST s a
lazyToStrictST m = Strict.unsafeIOToST (newToken >>= \token -> case run m token of (x, end) -> x <$ evaluate end)

stToIO :: ST RealWorld a -> IO a
stToIO m = Strict.stToIO (lazyToStrictST m)

unsafeInterleaveST :: ST s a -> ST s a
unsafeInterleaveST m = strictToLazyST (Strict.unsafeInterleaveST (lazyToStrictST m))
