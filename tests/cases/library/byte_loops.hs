-- Loops that look for one byte, and those that make bytes, at each length around a vector's.
import Control.Exception
import Control.Monad
import Data.Array.IO
import Data.Array.Unboxed
import qualified Data.ByteString as B
import qualified Data.ByteString.Char8 as C
import qualified Data.ByteString.Lazy as L
import Data.Char (chr)
import qualified Data.Text as T
import Data.Text.Encoding (decodeLatin1)
import qualified Data.Text.Lazy as LT
import Data.Word (Word8)
import System.IO

lengths :: [Int]
lengths = [0 .. 9] ++ [15, 16, 17, 23, 24, 25, 31, 32, 33, 63, 64, 65, 95, 96, 97, 130]

-- | A slice, with the byte on both sides of it.
within :: Word8 -> [Word8] -> B.ByteString
within x xs = B.take (length xs) (B.drop 1 (B.pack (x : xs ++ [x])))

searches :: Word8 -> Int -> Int -> Bool
searches x n place = and
  [ both B.unpack (B.break (== x) s) == break (== x) xs
  , both B.unpack (B.span (/= x) s) == span (/= x) xs
  , B.findIndex (== x) s == found
  , B.elemIndex x s == found
  , B.any (== x) s == (place < n)
  , C.length (C.takeWhile (/= chr (fromIntegral x)) s) == place
  -- No byte equals this character, whose low byte is the one that is there.
  , C.length (C.takeWhile (/= chr (256 + fromIntegral x)) s) == n
  ]
  where
    xs = [if i == place || i == place + 2 then x else x + 1 | i <- [0 .. n - 1]]
    s = within x xs
    found = if place < n then Just place else Nothing
    both f (a, b) = (f a, f b)

makes :: Int -> Int -> Bool
makes n gap = and
  [ T.unpack (decodeLatin1 s) == map (chr . fromIntegral) xs
  , B.unpack (B.map (* 3) s) == map (* 3) xs
  , all (\x -> B.unpack (B.replicate n x) == replicate n x) [0, 200]
  , all (\x -> elems (accumArray const x (1, n) [] :: UArray Int Bool) == replicate n x) [False, True]
  , s == B.pack xs && (n == 0 || s /= B.pack (init xs ++ [1]) && s > B.pack (1 : tail xs))
  , L.fromChunks [B.take 40 s, B.drop 40 s] == L.pack xs
  ]
  where
    xs = [fromIntegral (if i `mod` gap == 0 then 128 + i `mod` 128 else 32 + i `mod` 90) | i <- [1 .. n]]
    s = within 255 xs

main :: IO ()
main = do
  print [(x, n, place) | x <- [0, 35, 255], n <- lengths, place <- takeWhile (<= n) lengths, not (searches x n place)]
  print [(n, gap) | n <- lengths ++ [3000], gap <- [1, 2, 31, 32, 1000], not (makes n gap)]
  let text = LT.fromChunks (map T.pack ["\233a", "b\955", "ab", "a", "bab\8364"])
  print [(LT.unpack a, LT.unpack b) | needle <- ["ab", "\955a"], (a, b) <- LT.breakOnAll (LT.pack needle) text]

  B.writeFile "input" (B.concat (replicate 200 (B.pack [0 .. 199])))
  target <- newArray (0, 29999) 255 :: IO (IOUArray Int Word8)
  withBinaryFile "input" ReadMode $ \h -> forM_ [0, 3, 30000, 30001, 30000, 5] $ \wanted -> do
    count <- try (hGetArray h target wanted)
    seen <- mapM (readArray target) [0, 2, 3, 9996, 9997, 20000, 29999]
    print (either (\e -> const (-1) (e :: IOException)) id count, seen)
