{-# LANGUAGE DataKinds, UndecidableInstances #-}
import GHC.TypeLits
instance TypeError ('Text "cannot show " ':<>: 'ShowType (a -> b)) => Show (a -> b) where show _ = ""
main = print not
