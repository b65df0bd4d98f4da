{-# LANGUAGE CPP, FlexibleInstances, FunctionalDependencies, GeneralizedNewtypeDeriving, KindSignatures, UndecidableInstances #-}
-- | The class of monads that choose a value by how the rest of the computation ranks it.
module Control.Monad.Select (MonadSelect (..), LiftingSelect (..)) where

import Control.Monad.Trans.Accum (AccumT)
import Control.Monad.Trans.Class (MonadTrans)
import qualified Control.Monad.Trans.RWS.CPS as CPSRWS
import Control.Monad.Trans.Select (SelectT)
import qualified Control.Monad.Trans.Select as Select
import qualified Control.Monad.Trans.Writer.CPS as CPSWriter
import Data.Functor.Identity (Identity)
import Data.Kind (Type)
import Lazyvm.Transformer.Others ()
#include "../../Lazyvm/Transformer/Imports.inc"

class Monad m => MonadSelect r m | m -> r where
  select :: ((a -> r) -> a) -> m a

instance MonadSelect r (SelectT r Identity) where select = Select.select

-- | For deriving an instance via any transformer.
newtype LiftingSelect t (m :: Type -> Type) a = LiftingSelect (t m a)
  deriving (Functor, Applicative, Monad)

instance (MonadTrans t, Monad (t m), MonadSelect r m) => MonadSelect r (LiftingSelect t m) where
  select = LiftingSelect . lift . select

#define LIFTED(T) instance MonadSelect r m => MonadSelect r (T m) where select = lift . select
#define WITH_OUTPUT(T) instance (MonadSelect r m, Monoid o) => MonadSelect r (T m) where select = lift . select

LIFTED(ContT answer)
LIFTED(ExceptT e)
LIFTED(IdentityT)
LIFTED(MaybeT)
LIFTED(ReaderT e)
LIFTED(LazyState.StateT s)
LIFTED(StrictState.StateT s)
WITH_OUTPUT(AccumT o)
WITH_OUTPUT(LazyWriter.WriterT o)
WITH_OUTPUT(StrictWriter.WriterT o)
WITH_OUTPUT(CPSWriter.WriterT o)
WITH_OUTPUT(LazyRWS.RWST e o s)
WITH_OUTPUT(StrictRWS.RWST e o s)
WITH_OUTPUT(CPSRWS.RWST e o s)
