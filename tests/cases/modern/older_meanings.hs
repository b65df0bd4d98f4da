-- Haskell 2010 that GHC2021 reads otherwise, and names that the library has since taken.
import GHC.Generics (Generic)
import GHC.Exts hiding (toList)
import Data.Map (fromList, toList)

class Twice a where twice :: a -> (a, Bool)

instance Twice [a] where
  twice xs = (same xs, same True)
    where
      same :: a -> a
      same x = x

liftA2 :: Int
liftA2 = 2

main :: IO ()
main = print (twice "a", liftA2, toList (fromList [(1, the "aa")]))
