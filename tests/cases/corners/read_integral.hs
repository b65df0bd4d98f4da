-- A whole number is read as one token, with an optional minus sign before it.
import Data.Word

main :: IO ()
main = do
  mapM_ (print . (reads :: ReadS Int)) inputs
  print (read "-1" :: Word8, read " ( - 0x1F ) " :: Integer, read "[1, -2,(3)]" :: [Int])
  where
    inputs = ["12 x", " -3)", "- 4", "--5", "-+5", "1.5", "1.", "1e3", "1e", "1e+", "0x", "0xfg", "0o78", "12ab", "+1", "", "-", "(-(1))"]
