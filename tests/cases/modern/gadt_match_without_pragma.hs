{-# LANGUAGE TypeOperators #-}
import Data.Type.Equality

convert :: a :~: b -> a -> b
convert Refl x = x

main :: IO ()
main = print (convert Refl 'a')
