{-# LANGUAGE TypeFamilyDependencies #-}
type family F a = r | r -> a where
  F Int = Bool
  F Char = Bool
main = pure ()
