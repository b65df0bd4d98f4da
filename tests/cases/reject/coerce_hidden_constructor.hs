import Data.Coerce
import Data.Monoid (Sum)

f :: Sum Int -> Int
f = coerce

main :: IO ()
main = return ()
