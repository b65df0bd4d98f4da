-- Seeded random documents in every mode of Text.PrettyPrint, as checksums, and one in full.
import Data.List (foldl')
import Prelude hiding ((<>))
import Text.PrettyPrint

next :: Int -> Int
next seed = (seed * 1103515245 + 12345) `mod` 2147483648

document :: Int -> Int -> Doc
document depth seed
  | depth == 0 = if pick 7 == 0 then empty else text (take (pick 6) (drop (pick 11) ['a' ..]))
  | otherwise = case pick 13 of
      0 -> part 1 <> part 2
      1 -> part 1 <+> part 2
      2 -> part 1 $$ part 2
      3 -> part 1 $+$ part 2
      4 -> nest (pick 9 - 1) (part 1)
      5 -> hang (part 1) 2 (part 2)
      n -> ([hcat, hsep, vcat, sep, cat, fsep, fcat] !! (n - 6)) (map part [1 .. pick 5])
  where
    pick n = next seed `div` 256 `mod` n
    part k = document (depth - 1) (next (next seed + 7919 * k))

checksum :: String -> Int
checksum = foldl' (\n c -> (n * 31 + fromEnum c) `mod` 1000003) 0

main :: IO ()
main = do
  sequence_
    [ print (how, width, checksum (unlines [renderStyle (Style how width 1.5) (document 4 seed) | seed <- [1 .. 25]]))
    | (how, width) <- [(PageMode, 12), (PageMode, 40), (ZigZagMode, 20), (LeftMode, 20), (OneLineMode, 20)]
    ]
  print (hang (text "primes" <+> equals) 2 (brackets (fsep (punctuate comma (map int [1000, 1007 .. 1200])))))
