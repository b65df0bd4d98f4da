{-# LANGUAGE ExistentialQuantification, RecordWildCards, ScopedTypeVariables, Staging #-}
-- Types and dictionaries reach into a quote, though variables do not. The syntax nests as others do.
import Data.Complex
import qualified Data.Map as Map
import Lazyvm.Code

power :: Num a => Int -> Code (a -> a)
power 0 = [|| const 1 ||]
power n
  | even n = [|| \x -> let y = $$(power (n `div` 2)) x in y * y ||]
  | otherwise = [|| \x -> x * $$(power (n - 1)) x ||]

-- No signature, and the quote mentions the function that makes it.
countdown n = if n == (0 :: Int) then [|| 0 ||] else [|| 1 + run (countdown 0) + $$(countdown (n - 1)) ||]

nested :: (Show a, Lift a) => a -> Int -> Code (Code String)
nested x 0 = [|| [|| show $$(lift $$(lift x)) ||] ||]
nested x n = nested [x] (n - 1)

data Shown = forall a. (Show a, Lift a) => Shown a

shown :: Shown -> Code String
shown (Shown x) = [|| show $$(lift x) ||]

bounds :: forall a. (Bounded a, Show a) => a -> Code String
bounds _ = [|| show (minBound :: a, maxBound :: a) ||]

data Point = Point {px, py :: Int} deriving Show

infixl 6 $$
($$) :: Int -> Int -> Int
a $$ b = a - b

main :: IO ()
main = do
  print (run (power 10) (2 :: Int), run (power 3) (1.5 :: Double), run (power 70) (2 :: Integer), run (power 2) (0 :+ 1 :: Complex Double))
  print (sum (map (realPart . run (power 2)) (map (:+ 0) [1 .. 5000 :: Double])))
  print (run (countdown 3) :: Int, run (countdown 2) :: Double)
  putStrLn (run (run (nested 'x' 2)))
  mapM_ (putStrLn . run . shown) [Shown (1 :: Int), Shown "two"]
  putStrLn (run (bounds True))
  print (run [||let {px = 1; py = $$(lift (5 $$ 3))} in Point {..}||], 7$$2, run [||$$[||1||]||])
  run [|| do
    let twice f = f . f
    print (twice succ 'a', twice (* 3) 1)
    case Map.lookup 1 (Map.fromList [(1, "one")]) of
      Just name -> putStrLn name
      Nothing -> return () ||]
