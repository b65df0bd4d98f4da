-- Copying, searching and comparing at each length around those where the library changes its method.
import qualified Data.ByteString.Char8 as B
import Data.List (elemIndex)
import qualified Data.Text as T

slice :: String -> B.ByteString
slice s = B.take (length s) (B.drop 1 (B.pack ("#" ++ s ++ "#")))

-- | A string of this length, and each that has a mark in one place.
marked :: Int -> [String]
marked n = plain : [take i plain ++ "#" ++ drop (i + 1) plain | i <- [0 .. n - 1]]
  where plain = take n ['0' ..]

main :: IO ()
main = do
  print (and [B.unpack (B.concat [slice s, slice "-", slice s]) == s ++ "-" ++ s | n <- [0 .. 82], let s = take n ['0' ..]])
  print (and [B.elemIndex '#' (slice s) == elemIndex '#' s | n <- [0 .. 17] ++ [63, 64, 65], s <- marked n])
  print (and [compare (slice s) (slice (head (marked n))) == compare s (head (marked n)) | n <- [31, 32, 33], s <- marked n])
  print (and [T.unpack (T.reverse (T.pack s)) == reverse s | n <- [0 .. 30], let s = take n (cycle "a\233\8364\128512bcdefghijk")])
