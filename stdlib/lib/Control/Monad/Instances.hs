-- | Its instances are now in the Prelude.
module Control.Monad.Instances (Functor (..), Monad (..)) where

