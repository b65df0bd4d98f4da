import Data.Coerce
newtype Loop = Loop Loop
convert :: Bool -> Loop
convert = coerce
main = pure ()
