{-# LANGUAGE BangPatterns, Staging, StandaloneDeriving #-}
-- | Code that a program makes while it runs. The extension @Staging@ gives the syntax.
module Lazyvm.Code (Code, run, showCode, Lift (..)) where

import Data.Complex (Complex (..))
import Data.Int (Int8, Int16, Int32, Int64)
import Data.Word (Word8, Word16, Word32, Word64)
import Lazyvm.Base (Bytes, NonEmpty (..), unpackString, unsafeCoerce)
import Lazyvm.Mutable (IORef, newIORef, readIORef, unsafePerformIO, writeIORef)
import Lazyvm.Real (Ratio (..))
import Numeric.Natural (Natural)

-- | A closed expression of type @a@. The primitives read this form: see Note [Generated code].
data Code a
  -- | A template, the code for its holes, the last walk that came here, and the value.
  = Quote Erased [Code Erased] (IORef (Maybe Walk)) a
  | Constant a

data Erased

type Walk = IORef ()

foreign import prim "code.compile" compileCode :: Code a -> a -> IO a
foreign import prim "code.show" codeText :: Code a -> IO Bytes

-- | What the compiler makes of a quote.
quote :: Erased -> [Code Erased] -> Code a
quote template operands = unsafePerformIO $ do
  mark <- newIORef Nothing
  return (Quote template operands mark (unsafeCoerce (foldl fill template operands)))
  where
    fill :: Erased -> Code Erased -> Erased
    fill function operand = unsafeCoerce function (meaning operand)
{-# NOINLINE quote #-}

constant :: a -> Code a
constant = Constant

meaning :: Code a -> a
meaning (Quote _ _ _ value) = value
meaning (Constant value) = value

-- | Runs every splice of some code, which may be shared or cyclic.
expand :: Code a -> IO ()
expand root = newIORef () >>= \walk -> visit walk [unsafeCoerce root]
  where
    visit :: Walk -> [Code Erased] -> IO ()
    visit _ [] = return ()
    visit walk (Constant _ : rest) = visit walk rest
    visit walk (Quote _ operands mark _ : rest) = do
      earlier <- readIORef mark
      if earlier == Just walk
        then visit walk rest
        else writeIORef mark (Just walk) >> visit walk (foldl (flip (:)) rest operands)

-- | Compiles some code, and gives its value.
run :: Code a -> a
run code = unsafePerformIO (expand code >> compileCode code (meaning code))
{-# NOINLINE run #-}

-- | The Fleet that the optimiser makes of some code.
showCode :: Code a -> String
showCode code@(Constant _) = showCode [|| $$code ||]
showCode code = unpackString (unsafePerformIO (expand code >> codeText code))
{-# NOINLINE showCode #-}

-- | The types whose values can be written as code. It can be derived.
class Lift a where
  lift :: a -> Code a

literal :: a -> Code a
literal !value = constant value

instance Lift Char where lift = literal
instance Lift Double where lift = literal
instance Lift Float where lift = literal
instance Lift Int where lift = literal
instance Lift Int8 where lift = literal
instance Lift Int16 where lift = literal
instance Lift Int32 where lift = literal
instance Lift Int64 where lift = literal
instance Lift Integer where lift = literal
instance Lift Natural where lift = literal
instance Lift Word where lift = literal
instance Lift Word8 where lift = literal
instance Lift Word16 where lift = literal
instance Lift Word32 where lift = literal
instance Lift Word64 where lift = literal
instance Lift () where lift = literal
instance Lift Bool where lift = literal
instance Lift Ordering where lift = literal

-- | Carries code over a stage: inside two quotes, @$$($$(lift c))@ splices a @c@ of stage 0.
instance Lift (Code a) where lift = literal

instance Lift a => Lift [a] where
  lift [] = constant []
  lift (x : xs) = [|| $$(lift x) : $$(lift xs) ||]

deriving instance Lift a => Lift (Maybe a)
deriving instance Lift a => Lift (NonEmpty a)
deriving instance Lift a => Lift (Ratio a)
deriving instance Lift a => Lift (Complex a)
deriving instance (Lift a, Lift b) => Lift (Either a b)
deriving instance (Lift a, Lift b) => Lift (a, b)
deriving instance (Lift a, Lift b, Lift c) => Lift (a, b, c)
deriving instance (Lift a, Lift b, Lift c, Lift d) => Lift (a, b, c, d)
deriving instance (Lift a, Lift b, Lift c, Lift d, Lift e) => Lift (a, b, c, d, e)
deriving instance (Lift a, Lift b, Lift c, Lift d, Lift e, Lift f) => Lift (a, b, c, d, e, f)
deriving instance (Lift a, Lift b, Lift c, Lift d, Lift e, Lift f, Lift g) => Lift (a, b, c, d, e, f, g)
