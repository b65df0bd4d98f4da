{-# LANGUAGE DataKinds #-}
-- A literal's type is known wherever its value is.
import Data.Typeable
import GHC.TypeLits

number :: KnownNat n => Proxy n -> TypeRep
number = typeRep

string :: KnownSymbol s => Proxy s -> TypeRep
string = typeRep

character :: KnownChar c => Proxy c -> TypeRep
character = typeRep

main :: IO ()
main = do
  print (number (Proxy @3), string (Proxy @"\955\n"), character (Proxy @'\955'))
  print (typeRep (Proxy @3), typeRep (Proxy @"\955\n"), typeRep (Proxy @'\955'))
  print [number (Proxy @3) == typeRep (Proxy @3), number (Proxy @3) == typeRep (Proxy @4)]
  case someSymbolVal "a" of SomeSymbol (_ :: Proxy s) -> print (eqT @s @"a", eqT @s @"b")
