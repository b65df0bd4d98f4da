{-# LANGUAGE DataKinds, FunctionalDependencies, UndecidableInstances #-}
-- A dictionary made by unsafeCoerce, instances that only kinds tell apart, and the errno of an IOError.
import Data.Kind (Type)
import Data.Proxy
import Foreign.C.Types (CInt)
import GHC.IO.Exception
import GHC.TypeLits
import Unsafe.Coerce

class Knows s a | s -> a where
  recall :: proxy s -> a

instance KnownNat n => Knows (n :: Nat) Integer where recall = natVal
instance KnownSymbol n => Knows (n :: Symbol) String where recall = symbolVal
instance Knows (Maybe a) Bool where recall _ = True

newtype Needs a r = Needs (forall (s :: Type). Knows s a => Proxy s -> r)

telling :: forall a r. a -> (forall (s :: Type). Knows s a => Proxy s -> r) -> r
telling value user = unsafeCoerce (Needs user :: Needs a r) (const value) Proxy

twice :: KnownNat n => Proxy n -> Integer
twice proxy = 2 * recall proxy

main :: IO ()
main = do
  print (telling 'x' recall, telling "one" (\p -> telling "two" (\q -> recall p ++ recall q)))
  print (twice (Proxy @21), recall (Proxy @"text"), recall (Proxy @(Maybe Int)))
  let failure = (userError "cause") { ioe_errno = Just (2 :: CInt), ioe_location = "place" }
  print (ioe_errno failure, case failure of IOError { ioe_description = cause } -> cause, failure)
