{-# LANGUAGE DeriveLift, Staging #-}
-- Each instance of Lift gives back the value that it was given.
import Data.Complex
import Data.Int
import Data.List.NonEmpty (NonEmpty (..))
import Data.Ratio
import Data.Word
import Lazyvm.Code

data Shape a = Dot | Circle {radius :: !Double, tag :: a} | Shape a :+: !(Shape a) deriving (Eq, Lift)
newtype Age = Age Int deriving (Eq, Lift)
data Colour = Red | Green | Blue deriving (Eq, Lift)

same :: (Eq a, Lift a) => a -> Bool
same x = run (lift x) == x && run [|| [$$(lift x)] ||] == [x]

main :: IO ()
main = do
  print [same (minBound :: Int), same (maxBound :: Int), same (maxBound :: Word), same (-3 :: Int8), same (maxBound :: Word64)]
  print [same (2 ^ 200 :: Integer), same (-(2 ^ 63) - 1 :: Integer), same (2 ^ 62 :: Integer), same (1.5 :: Float), same (1e300 :: Double)]
  print [same 'λ', same "text", same (), same True, same GT, same (3 % 4 :: Rational), same (1 :+ 2 :: Complex Double)]
  print [same (Just (Left 1 :: Either Int Char)), same ('a' :| "b"), same (1 :: Int, 'b', "c", (), False, [Blue], Age 7)]
  print [same (Dot :+: Circle 2 "x"), same [1 .. 30000 :: Int]]
  print (run [|| (isNaN $$(lift (0 / 0 :: Double)), isNegativeZero $$(lift (-0 :: Double))) ||])
