{-# LANGUAGE RecordWildCards, StrictData #-}
-- | Data.Text.Lazy.Builder, with its modules for numbers.
module Main (main) where

import qualified Data.Text as S
import qualified Data.Text.Lazy as L
import Data.Text.Lazy.Builder
import Data.Text.Lazy.Builder.Int
import Data.Text.Lazy.Builder.RealFloat
import Harness

data In = In
  { numbers :: [Int], fractions :: [Double], text :: String, strings :: [String], pieces :: [S.Text], lazyPieces :: [L.Text] }

main :: IO ()
main = measure (return . replicate 2 . input) cases

input :: Int -> In
input size = In {..}
  where
    numbers = force (map (7919 *) (shuffled size))
    fractions = force [fromIntegral i / 7 | i <- take (size `div` 16) numbers]
    text = force (take size (cycle "The quick brown fox has a caf\233. "))
    strings = force (words text)
    pieces = force (map S.pack strings)
    lazyPieces = force (map L.fromStrict pieces)

each :: (a -> Builder) -> [a] -> L.Text
each write xs = toLazyText (foldMap write xs)
{-# INLINE each #-}

-- | A builder made by recursion, which no compiler turns into one loop.
nested :: Int -> Builder
nested n
  | n <= 1 = decimal n
  | otherwise = singleton '(' <> nested (n `div` 2) <> singleton ',' <> nested (n - n `div` 2) <> singleton ')'

cases :: [Case In]
cases =
  [ "toLazyText" =: \In{..} -> toLazyText (nested (length numbers))
  , "toLazyTextWith" =: \In{..} -> toLazyTextWith 1024 (mconcat [fromText piece <> singleton ' ' | piece <- pieces])
  , "singleton" =: \In{..} -> each singleton text
  , "fromString" =: \In{..} -> each fromString strings
  , "fromText" =: \In{..} -> each fromText pieces
  , "fromLazyText" =: \In{..} -> each fromLazyText lazyPieces
  , "flush" =: \In{..} -> each (\piece -> fromText piece <> flush) pieces
  , "decimal" =: \In{..} -> each decimal numbers
  , "hexadecimal" =: \In{..} -> each hexadecimal numbers
  , "realFloat" =: \In{..} -> each realFloat fractions
  , "formatRealFloat" =: \In{..} -> each (formatRealFloat Fixed (Just 2)) fractions
  ]
