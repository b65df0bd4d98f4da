{-# LANGUAGE ScopedTypeVariables #-}
import Control.Exception
import Data.Bits
import Data.Int
import Data.Ratio
import Data.Word
import GHC.Float
import Numeric.Natural
import Text.Read (readMaybe)

shown :: Show a => a -> IO ()
shown x = (evaluate (length (show x)) >> putStr (show x ++ " ")) `catch` \(e :: SomeException) -> putStr ("<" ++ show e ++ "> ")

row :: [IO ()] -> IO ()
row cells = sequence_ cells >> putStrLn ""

sized :: forall a. (Integral a, FiniteBits a, Bounded a, Show a) => a -> IO ()
sized _ = do
  row [shown (f x y) | f <- [quot, rem, div, mod], x <- edges, y <- [-1, 0, minBound + 3]]
  row [shown (f x n) | f <- [shiftL, shiftR, rotate], x <- edges, n <- [1, finiteBitSize x, 200]]
  row [shown (f x) | f <- [abs, succ, pred], x <- edges]
  where edges = [minBound, maxBound] :: [a]

floating :: forall a. (RealFloat a, Read a, Show a) => a -> IO ()
floating _ = do
  row [shown (f x :: Integer) | f <- [truncate, round, floor, ceiling], x <- [-0.5, 2.5, 0.49999999999999994, 1e22 :: a]]
  row [shown (readMaybe s :: Maybe a) | s <- ["1e99999999999", "-1e-400", "2.4703282292062328e-324", "1.00000005960464477539062500001", "1."]]
  row [shown (toRational x) | x <- [0, -0.1, 1e-40, 1 / 0 :: a]]

main :: IO ()
main = do
  sized (0 :: Int) >> sized (0 :: Int8) >> sized (0 :: Int32) >> sized (0 :: Word16) >> sized (0 :: Word64)
  floating (0 :: Float) >> floating (0 :: Double)
  row [shown (int2Float (2 ^ 62 + 2 ^ 38 + 1)), shown (word2Float (2 ^ 63 + 2 ^ 39 + 1)), shown (int2Float (-7))]
  row [shown (fromEnum (2 ^ 63 :: Natural)), shown (1 - 2 :: Natural), shown (recip (0 :: Rational)), shown ((minBound :: Int) % (-1))]
