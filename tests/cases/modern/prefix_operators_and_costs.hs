-- Haskell 2010 may name a type operator in brackets, and a cost centre may start a statement.
{-# LANGUAGE Haskell2010 #-}
import qualified GHC.Generics as G
import Unsafe.Coerce (unsafeCoerce)

both :: (G.:*:) Maybe [] Int
both = Just 1 G.:*: [2]

newtype Age = Age Int deriving Show

anyCast = unsafeCoerce

main :: IO ()
main = do
  print both
  {-# SCC "second" #-} print (anyCast (3 :: Int) :: Age, anyCast (Age 4) :: Int)
  do {-# SCC third #-} print 5
     print 6
