{-# LANGUAGE GeneralizedNewtypeDeriving #-}

class C a where j :: f a -> f a
instance C Int where j = id
newtype N = N Int deriving C

main :: IO ()
main = return ()
