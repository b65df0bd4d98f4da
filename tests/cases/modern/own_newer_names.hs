-- A program for older libraries keeps its own definitions of names that they have gained.
import Control.Monad.Except
import Control.Monad.Trans.Maybe
import Data.Array.ST
import Data.Array.Unboxed
import Data.Bits
import Data.Ord
import Data.Tuple
import Numeric

data Gate = And | Xor | Solo deriving Show

clamp :: Int -> Int
clamp = max 0

(!?) :: [a] -> Int -> Maybe a
xs !? n = lookup n (zip [0 ..] xs)

modifyArray, showBin, hoistMaybe, tryError :: String
(modifyArray, showBin, hoistMaybe, tryError) = ("a", "b", "c", "d")

main :: IO ()
main = print ([And, Xor, Solo], clamp (-1), "xy" !? 1, [modifyArray, showBin, hoistMaybe, tryError])
