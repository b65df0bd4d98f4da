{-# LANGUAGE GHC2021, MagicHash #-}
-- | The unchecked coercions that programs see. In GHC an action is a function of a token, and packages use
-- that to call an imported function of C from @ST@. Here it takes a conversion. See Note [State tokens].
module Lazyvm.Unboxed.Coerce (unsafeCoerce, unsafeCoerce#) where

import qualified Lazyvm.Base as Base
import Lazyvm.Unboxed (State#)
import Lazyvm.Unboxed.State (unIO)

unsafeCoerce, unsafeCoerce# :: Converts a b => a -> b
unsafeCoerce = convert
unsafeCoerce# = convert
{-# INLINE unsafeCoerce #-}
{-# INLINE unsafeCoerce# #-}

class Converts a b where
  convert :: a -> b

instance {-# INCOHERENT #-} Converts a b where
  convert = Base.unsafeCoerce

instance Converts (IO a) (State# s -> r) where
  convert action = Base.unsafeCoerce (unIO action)

instance Converts (a1 -> IO a) (b1 -> State# s -> r) where
  convert f x = convert (f (Base.unsafeCoerce x))

instance Converts (a1 -> a2 -> IO a) (b1 -> b2 -> State# s -> r) where
  convert f x = convert (f (Base.unsafeCoerce x))

instance Converts (a1 -> a2 -> a3 -> IO a) (b1 -> b2 -> b3 -> State# s -> r) where
  convert f x = convert (f (Base.unsafeCoerce x))

instance Converts (a1 -> a2 -> a3 -> a4 -> IO a) (b1 -> b2 -> b3 -> b4 -> State# s -> r) where
  convert f x = convert (f (Base.unsafeCoerce x))

instance Converts (a1 -> a2 -> a3 -> a4 -> a5 -> IO a) (b1 -> b2 -> b3 -> b4 -> b5 -> State# s -> r) where
  convert f x = convert (f (Base.unsafeCoerce x))

instance Converts (a1 -> a2 -> a3 -> a4 -> a5 -> a6 -> IO a) (b1 -> b2 -> b3 -> b4 -> b5 -> b6 -> State# s -> r) where
  convert f x = convert (f (Base.unsafeCoerce x))
