{-# LANGUAGE DerivingVia #-}
newtype A = A Int
  deriving Show via Bool
main = pure ()
