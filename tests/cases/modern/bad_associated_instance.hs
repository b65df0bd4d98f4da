{-# LANGUAGE TypeFamilies #-}
class C a where type F a
instance C Int where
  type F Bool = Int
main = pure ()
