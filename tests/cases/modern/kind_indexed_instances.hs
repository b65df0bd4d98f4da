{-# LANGUAGE AllowAmbiguousTypes, DataKinds, TypeFamilies #-}
import Data.Kind
import Data.Proxy
import GHC.TypeLits

data (step :: k) / (rest :: Type)
infixr 5 /
data Argument (a :: Type)

class Format f where
  type Printer f
  format :: String -> Printer f

instance Format () where
  type Printer () = String
  format done = done

instance (KnownSymbol s, Format rest) => Format ((s :: Symbol) / rest) where
  type Printer (s / rest) = Printer rest
  format done = format @rest (done ++ symbolVal (Proxy @s))

instance (Show a, Format rest) => Format (Argument a / rest) where
  type Printer (Argument a / rest) = a -> Printer rest
  format done x = format @rest (done ++ show x)

main :: IO ()
main = putStrLn (format @("x = " / Argument Int / ", y = " / Argument Bool / ()) "" 1 True)
