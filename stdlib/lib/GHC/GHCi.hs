{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | The monads that GHC's prompt can run in. Ours runs only in IO.
module GHC.GHCi (GHCiSandboxIO (..), NoIO) where

class Monad m => GHCiSandboxIO m where
  ghciStepIO :: m a -> IO a

instance GHCiSandboxIO IO where
  ghciStepIO = id

newtype NoIO a = NoIO (IO a) deriving (Functor, Applicative, Monad)

instance GHCiSandboxIO NoIO where
  ghciStepIO (NoIO action) = action
