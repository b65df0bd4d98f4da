-- ../../programs/parser.hs, in five modules.
module Main (main) where

import Combinators
import Data.List (foldl')
import Generate
import Grammar
import Json
import System.Environment (getArgs)

roundTrip :: Json -> Int
roundTrip doc = case runParser json (render doc) of
  Just (parsed, "") | parsed == doc -> weight parsed
  _                                 -> error "round trip failed"

main :: IO ()
main = do
  [depth, count] <- map read <$> getArgs
  let docs = map (generate depth) (take count (randoms 1))
  print (foldl' (\h d -> (31 * h + roundTrip d) `mod` 1000000007) 0 docs)
