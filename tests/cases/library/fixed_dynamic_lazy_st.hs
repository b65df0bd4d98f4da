-- Fixed-point numbers, dynamic values, versions, unique values and lazy ST.
import Control.Monad.ST.Lazy
import Data.Dynamic
import Data.Fixed
import Data.STRef.Lazy
import Data.Unique
import Data.Version
import Text.ParserCombinators.ReadP (readP_to_S)
import Text.Read (readMaybe)
import Text.Show.Functions ()

data Eighths

instance HasResolution Eighths where
  resolution _ = 8

counter :: Int -> [Int]
counter step = runST (newSTRef 0 >>= \ref ->
  let go = do { modifySTRef ref (+ step); n <- readSTRef ref; ns <- go; return (n : ns) } in go)

main :: IO ()
main = do
  print [1 / 3, -1 / 3, 1.005, 2.5 * 0.11, recip 7, signum (-0.01), succ 1 :: Centi]
  print (Just (-1.5 :: Deci), 7.9 :: Uni, 1e-12 :: Pico, map (showFixed True) [1.5, 2, 0.01 :: Milli])
  print (map MkFixed [1, 3, -9] :: [Fixed Eighths], [0.1, 0.3 .. 0.8 :: Deci])
  print (map readMaybe ["1.239", "-1.239", "(2)", "x"] :: [Maybe Centi])
  print (properFraction (-2.75 :: Centi) :: (Int, Centi), round (2.5 :: Deci) :: Int, toRational (0.25 :: Centi))
  print (mod' 5.5 (-2 :: Double), div' (-5.5) (2 :: Double) :: Int, divMod' 7.25 (2 :: Centi) :: (Int, Centi))

  let values = [toDyn 'a', toDyn not, toDyn [Just True]]
  print (values, map (`fromDyn` '?') values, fromDynamic (toDyn not `dynApp` toDyn True) :: Maybe Bool)
  print (dynApply (toDyn not) (toDyn 'a'), dynTypeRep (toDyn ('a', ())))

  print (map (showVersion . fst) (readP_to_S parseVersion "1.20.3-rc1"), makeVersion [1, 2] < makeVersion [1, 10])
  print (Version [1] ["a", "b"] == Version [1] ["b", "a"], makeVersion [0], Just not)
  [a, b] <- sequence [newUnique, newUnique]
  print (a == a, a < b, hashUnique b - hashUnique a)

  print (take 4 (counter 1), take 4 (counter 10))
  print (runST (undefined >> return 'k'), take 3 (runST (fixST (return . ('f' :)))))
  stToIO (newSTRef 'a' >>= \ref -> writeSTRef ref 'b' >> readSTRef ref) >>= print
