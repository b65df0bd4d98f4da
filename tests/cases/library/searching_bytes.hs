-- Searches for substrings agree with those on lists, in slices too, and testBit with shifts.
import Control.Monad (replicateM)
import Data.Bits (shiftR, testBit)
import qualified Data.ByteString.Char8 as B
import Data.List (findIndex, isPrefixOf, tails)
import qualified Data.Text as T

strings :: Int -> [String]
strings n = concatMap (`replicateM` "ab") [0 .. n]

slice :: String -> B.ByteString
slice s = B.take (length s) (B.drop 2 (B.pack ("ab" ++ s ++ "ba")))

agrees :: String -> String -> Bool
agrees needle hay = B.length (fst (B.breakSubstring (slice needle) (slice hay))) == maybe (length hay) id found
  where found = findIndex (needle `isPrefixOf`) (tails hay)

main :: IO ()
main = do
  print (and [agrees needle hay | needle <- strings 3, hay <- strings 5])
  let needle = B.snoc (B.replicate 2000 'a') 'b'
  print [B.isInfixOf needle (B.replicate 50000 'a' <> B.pack end) | end <- ["", "b"]]
  print (T.splitOn (T.pack "\955x") (T.pack "\955xa\955\955xx\955x\955"))
  let numbers = [s * (2 ^ e + d) | s <- [1, -1], e <- [0, 61, 64, 128 :: Int], d <- [-1, 0, 1]] :: [Integer]
  print (and [testBit x n == odd (shiftR x n) | x <- numbers, n <- [0 .. 200]])
