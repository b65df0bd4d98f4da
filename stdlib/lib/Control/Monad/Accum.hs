{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, GeneralizedNewtypeDeriving, KindSignatures, UndecidableInstances #-}
-- | The class of monads with a state that can only grow.
module Control.Monad.Accum (MonadAccum (..), looks, LiftingAccum (..)) where

import Control.Monad.Trans.Accum (AccumT)
import qualified Control.Monad.Trans.Accum as Accum
import Control.Monad.Trans.Class (MonadTrans)
import qualified Control.Monad.Trans.RWS.CPS as CPSRWS
import Control.Monad.Trans.Select (SelectT)
import qualified Control.Monad.Trans.Writer.CPS as CPSWriter
import Data.Functor.Identity (Identity)
import Data.Kind (Type)
import Lazyvm.Transformer.Others ()
#include "../../Lazyvm/Transformer/Imports.inc"

class (Monoid w, Monad m) => MonadAccum w m | m -> w where
  look :: m w
  add :: w -> m ()
  accum :: (w -> (a, w)) -> m a

  look = accum (\w -> (w, mempty))
  add w = accum (const ((), w))
  accum f = look >>= \w -> let (x, more) = f w in x <$ add more

looks :: MonadAccum w m => (w -> a) -> m a
looks f = f <$> look

instance Monoid w => MonadAccum w (AccumT w Identity) where { look = Accum.look; add = Accum.add; accum = Accum.accum }

-- | For deriving an instance via any transformer.
newtype LiftingAccum t (m :: Type -> Type) a = LiftingAccum (t m a)
  deriving (Functor, Applicative, Monad)

instance (MonadTrans t, Monad (t m), MonadAccum w m) => MonadAccum w (LiftingAccum t m) where
  accum = LiftingAccum . lift . accum

#define LIFTED(T) instance MonadAccum w m => MonadAccum w (T m) where accum = lift . accum
#define WITH_OUTPUT(T) instance (MonadAccum w m, Monoid o) => MonadAccum w (T m) where accum = lift . accum

LIFTED(ContT r)
LIFTED(ExceptT e)
LIFTED(IdentityT)
LIFTED(MaybeT)
LIFTED(ReaderT r)
LIFTED(SelectT r)
LIFTED(LazyState.StateT s)
LIFTED(StrictState.StateT s)
WITH_OUTPUT(LazyWriter.WriterT o)
WITH_OUTPUT(StrictWriter.WriterT o)
WITH_OUTPUT(CPSWriter.WriterT o)
WITH_OUTPUT(LazyRWS.RWST r o s)
WITH_OUTPUT(StrictRWS.RWST r o s)
WITH_OUTPUT(CPSRWS.RWST r o s)
