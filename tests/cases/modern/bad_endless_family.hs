{-# LANGUAGE TypeFamilies, UndecidableInstances #-}
type family F a where F a = F [a]
main = print (1 :: F Int)
