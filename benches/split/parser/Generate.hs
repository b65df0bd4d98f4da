module Generate (generate, randoms) where

import Data.Char (chr, ord)
import Json

randoms :: Int -> [Int]
randoms = tail . iterate (\s -> s * 48271 `mod` 2147483647)

generate :: Int -> Int -> Json
generate depth seed
  | depth > 0 && kind < 3 = Array (map (generate (depth - 1)) children)
  | depth > 0 && kind < 7 = Object [(word s, generate (depth - 1) s) | s <- children]
  | otherwise = case seed `div` 8 `mod` 6 of
      0 -> Null
      1 -> Boolean (even seed)
      2 -> Text (word seed ++ " \"" ++ word (seed + 1) ++ "\"\n")
      3 -> Text (word seed)
      _ -> Number (seed `mod` 200000 - 100000)
  where
    kind     = seed `mod` 8
    children = take (2 + seed `mod` 5) (randoms (seed + depth + 1))
    word s   = [chr (ord 'a' + r `mod` 26) | r <- take (3 + s `mod` 7) (randoms s)]
