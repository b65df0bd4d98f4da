{-# LANGUAGE FlexibleContexts #-}
-- Packed strings against lists, at every length around the widths that are handled a word at a time,
-- in slices of larger blocks, and in chunks of several sizes.
import Data.Array.Unboxed
import qualified Data.ByteString.Builder as Builder
import qualified Data.ByteString.Char8 as B
import qualified Data.ByteString.Lazy.Char8 as L
import Data.Int
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import Data.List
import qualified Data.Text as T
import Data.Text.Encoding
import Data.Text.Encoding.Error (lenientDecode)
import qualified Data.Text.Lazy as TL
import qualified Data.Text.Lazy.Builder as TB
import qualified Data.Text.Lazy.Builder.Int as TB
import Data.Word
import Numeric (showHex)

-- | Strings of each length, plain and with one of the characters at each of several places.
samples :: String -> [String]
samples odd' = plain ++ [take i s ++ c : drop (i + 1) s | s <- plain, i <- nub [0, 7, 8, length s - 1], i >= 0, i < length s, c <- odd']
  where plain = [take n (cycle ['a' .. 'k']) | n <- [0 .. 9] ++ [15, 16, 17, 33]]

bytes :: String -> B.ByteString
bytes s = B.take (length s) (B.drop 3 (B.pack ("\n\n\n" ++ s ++ replicate 9 '\n')))

text :: String -> T.Text
text s = T.take (length s) (T.drop 1 (T.pack ('\955' : s ++ replicate 9 '\955')))

chunks :: Int -> String -> [String]
chunks n = takeWhile (not . null) . map (take n) . iterate (drop n)

lazyBytes :: Int -> String -> L.ByteString
lazyBytes n = L.fromChunks . map bytes . chunks n

lazyText :: Int -> String -> TL.Text
lazyText n = TL.fromChunks . map text . chunks n

splitOn :: Char -> String -> [String]
splitOn c s = case break (== c) s of (field, rest) -> field : if null rest then [] else splitOn c (tail rest)

narrow, wide :: [String]
narrow = samples "\n\138\255" ++ ["\n\n", "a\n\nb\n"] ++ [replicate n 'a' ++ '\n' : replicate m 'b' | n <- [72, 79, 80, 87, 88], m <- [0, 7, 90]]
wide = samples "\233\234\128512"

pairs :: [String] -> [(String, String)]
pairs strings = [(s, t) | (i, s) <- zip [0 ..] strings, t <- s : init ('a' : s) : [s ++ "a", drop 1 s, take 9 s] ++ take 4 (drop (i + 1) strings)]

numbers :: [Word64]
numbers = [2 ^ e + d | e <- [0, 4 .. 60] ++ [63 :: Int], d <- [0, maxBound]] ++ [0x0123456789ABCDEF, 0xFEDCBA9876543210]

built :: Builder.Builder -> String
built = L.unpack . Builder.toLazyByteString

check :: String -> [Bool] -> IO ()
check name outcomes = putStrLn (name ++ ": " ++ show (length (filter not outcomes)) ++ " wrong")

main :: IO ()
main = do
  check "compare" [(compare (bytes s) (bytes t), bytes s == bytes t) == (compare s t, s == t) | (s, t) <- pairs narrow]
  check "lazy compare" [(compare x y, x == y, L.unpack <$> L.stripPrefix y x) == (compare s t, s == t, stripPrefix t s)
    | (s, t) <- pairs narrow, let x = lazyBytes 3 s; y = lazyBytes 10 t]
  check "join" [map B.unpack [B.concat [x, y, x], B.intercalate x [y, y], B.cons 'x' (x <> y), B.snoc x 'y', B.copy x]
    == [s ++ t ++ s, t ++ s ++ t, 'x' : s ++ t, s ++ "y", s] | (s, t) <- pairs narrow, let x = bytes s; y = bytes t]
  check "find" [(B.elemIndices c x, B.count c x, B.elemIndexEnd c x, L.elemIndex c (lazyBytes 5 s))
    == (at, length at, fst <$> uncons (reverse at), fromIntegral . fst <$> uncons at)
    | s <- narrow, c <- "\n\138a", let x = bytes s; at = elemIndices c s]
  check "lines" [map B.unpack (B.lines (bytes s)) == lines s && map L.unpack (L.lines x) == lines s
    && map L.unpack (L.split '\n' x) == concat [splitOn '\n' s | s /= ""] | s <- narrow, n <- [1, 4, 20], let x = lazyBytes n s]
  check "bytes" [map B.unpack [B.reverse x, B.intersperse '\200' x, B.scanl max 'c' x, B.scanr max 'c' x, B.sort x, snd (B.mapAccumR (\a c -> (c, a)) 'z' x)]
    == [reverse s, intersperse '\200' s, scanl max 'c' s, scanr max 'c' s, sort s, drop 1 (s ++ "z")] | s <- narrow, let x = bytes s]
  check "text" [map T.unpack [T.reverse x, T.intersperse c x, T.scanl max c x, T.map (max c) x, T.takeEnd 9 x, T.cons c x]
    == [reverse s, intersperse c s, scanl max c s, map (max c) s, drop (length s - 9) s, c : s] | s <- wide, c <- ",\955", let x = text s]
  check "lazy text" [map TL.unpack [TL.intersperse ',' x, TL.scanl max 'c' x, TL.takeWhileEnd (< 'z') x, TL.pack (s ++ s)]
    == [intersperse ',' s, scanl max 'c' s, reverse (takeWhile (< 'z') (reverse s)), s ++ s] | s <- wide, let x = lazyText 4 s]
  check "commonPrefixes" [fmap (\(a, b, c) -> map T.unpack [a, b, c]) (T.commonPrefixes (text s) (text t)) == (if n == 0 then Nothing else Just parts)
    && fmap (\(a, b, c) -> map TL.unpack [a, b, c]) (TL.commonPrefixes (lazyText 3 s) (lazyText 5 t)) == (if null s || null t then Nothing else Just parts)
    | (s, t) <- pairs wide, let n = length (takeWhile id (zipWith (==) s t)), let parts = [take n s, drop n s, drop n t]]
  check "encodings" ([T.unpack (decodeLatin1 (bytes s)) == s | s <- narrow] ++ [decodeUtf8 (encodeUtf8 (text s)) == text s | s <- wide])
  check "builders" [map built [Builder.word64Hex n, Builder.word64HexFixed n, Builder.word16HexFixed (fromIntegral n), Builder.word64Dec n, Builder.word32BE (fromIntegral n)]
    == [showHex n "", fixed, drop 12 fixed, show n, reverse (built (Builder.word32LE (fromIntegral n)))]
    && TL.unpack (TB.toLazyText (TB.hexadecimal n <> TB.decimal (negate (toInteger n)))) == showHex n (show (negate (toInteger n)))
    | n <- numbers, let fixed = reverse (take 16 (reverse (showHex n "") ++ repeat '0'))]
  check "filled arrays" [filled n (-3 :: Int8) && filled n (-300 :: Int16) && filled n (1.5 :: Float) && filled n (-7 :: Int) | n <- [0 .. 9] ++ [31, 33, 257]]
  check "equal arrays" [ordered k (1 :: Word8) 2 && ordered k (-1 :: Int32) 0 && ordered k False True && ordered k (1 :: Int) 2 && ordered k 'a' 'b' | k <- [0, 63, 64, 511, 512, 4095, 4096, 4999]]
  print [a == a | let a = listArray (1, 200) (0 / 0 : repeat 1) `asUnboxed` (0 :: Double)]
  check "hexadecimal bytes" [built (Builder.byteStringHex (bytes s)) == concatMap (\c -> tail (showHex (256 + fromEnum c) "")) s | s <- take 9001 (cycle ['\0' .. '\250']) : narrow]
  check "IntSet" [compare (IntSet.fromList a) (IntSet.fromList b) == compare a b && IntMap.keysSet (IntMap.fromList (zip a a)) == IntSet.fromList a
    | let sets = subsequences [-40, -1, 0, 31, 32], a <- sets, b <- sets]
  check "decimals" [built (Builder.intDec n) == show n | e <- [0 .. 18 :: Int], n <- [10 ^ e, 10 ^ e - 1, -10 ^ e, 1 - 10 ^ e, minBound, maxBound]]
  print (decodeUtf8With lenientDecode (B.pack "a\237\160\128b\192\128c\244\144\128\128d\226\130"))
  print (T.breakOnAll (T.pack "aa") (T.pack "aaa\955aaaa"), T.count (T.pack "ab") (T.pack "aaaaaaabab"), B.findSubstrings (B.pack "aa") (B.pack "aaabaa"))
  print (take 2 (L.lines (L.cycle (L.pack "ab\nc"))), L.repeat 'x' `L.isPrefixOf` L.pack "xx")
  print (L.take 3 (L.intersperse ',' (L.pack "ab" <> undefined)), L.take 3 (L.unfoldr (\c -> Just (c, succ c)) 'a'))
  where
    filled n x = elems (accumArray const x (1, n) [] `asUnboxed` x) == replicate n x
    ordered k x y = let a = listArray (0, 4999) (repeat x) `asUnboxed` x; b = a // [(k, y)] in
      (a == b, compare a b, compare b a, b == b // [], compare b (b // [])) == (False, LT, GT, True, EQ)
    asUnboxed :: UArray Int e -> e -> UArray Int e
    asUnboxed = const
