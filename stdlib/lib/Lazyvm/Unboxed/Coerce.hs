{-# LANGUAGE GHC2021, GADTs, MagicHash #-}
-- | The @unsafeCoerce#@ that programs see. In GHC an action is a function of a token, and packages use
-- that to call an imported function of C from @ST@. Here it takes a conversion. See Note [State tokens].
module Lazyvm.Unboxed.Coerce (unsafeCoerce#) where

import Lazyvm.Base (unsafeCoerce)
import Lazyvm.Unboxed (State#)
import Lazyvm.Unboxed.State (unIO)

class Converts a b where
  convert :: a -> b

instance {-# INCOHERENT #-} Converts a b where
  convert x = unsafeCoerce x

instance Converts (IO a) (State# s -> r) where
  convert action = unsafeCoerce (unIO action)

instance Converts b d => Converts (a -> b) (c -> d) where
  convert f = f `seq` \x -> convert (f (unsafeCoerce x))

unsafeCoerce# :: Converts a b => a -> b
unsafeCoerce# x = convert x
{-# INLINE unsafeCoerce# #-}
