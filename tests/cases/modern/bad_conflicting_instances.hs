{-# LANGUAGE TypeFamilies #-}
type family F a b
type instance F Int b = Bool
type instance F a Int = Char
main = pure ()
