{-# LANGUAGE DataKinds #-}
import Data.Proxy
import GHC.TypeLits
small :: n <= 3 => Proxy n -> ()
small _ = ()
main = print (small (Proxy @4))
