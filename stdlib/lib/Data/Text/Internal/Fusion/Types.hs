{-# LANGUAGE ExistentialQuantification #-}
-- | Sequences as a state and a step.
module Data.Text.Internal.Fusion.Types (Step (..), Stream (..), empty) where

import Data.Text.Internal.Fusion.Size

data Step s a = Done | Skip !s | Yield !a !s

data Stream a = forall s. Stream (s -> Step s a) !s !Size

empty :: Stream a
empty = Stream (const Done) () (exactSize 0)
