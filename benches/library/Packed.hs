{-# LANGUAGE CPP, RecordWildCards, StrictData #-}
-- | The packed strings of MODULE, with their input and output. TEXT is defined for a Text, LAZY for
-- a list of chunks, whose module is STRICT, and CHARS when the elements are characters.
module Main (main) where

import Control.DeepSeq (rnf)
import Control.Monad (replicateM)
import Data.Foldable (toList)
import Data.Word (Word8)
import Data.Functor.Identity (Identity (..))
import GHC.IO.Handle (hDuplicateTo)
import Harness
import qualified MODULE as P
import System.IO (Handle, IOMode (..), SeekMode (..), hSeek, hSetEncoding, openFile, stdin, stdout, utf8)
#ifdef LAZY
import Data.Int (Int64)
import qualified STRICT as S
#endif
#ifdef TEXT
import qualified MODULE.IO as IO
#else
import qualified MODULE as IO
#endif
#if !defined(LAZY) && !defined(CHARS)
import qualified Data.ByteString.Internal as Internal
import qualified Data.ByteString.Unsafe as Unsafe
#endif

#if defined(TEXT) && !defined(LAZY) && MIN_VERSION_text(2,0,2)
import qualified Data.Text.Foreign as Foreign
import qualified Data.Text.Unsafe as Unsafe
#endif

#ifdef TEXT
type Packed = P.Text

instance Touch P.Text where touch = rnf
#else
type Packed = P.ByteString

instance Touch P.ByteString where touch = rnf
#endif

#ifdef CHARS
type Element = Char
#else
type Element = Word8
#endif

#ifdef LAZY
type Count = Int64
#else
type Count = Int
#endif

-- | 's' is lines of words, and has its only @#@ in the middle. 'same' is a copy of it, and 'few' is
-- a sixteenth of it. 'path' names a file that holds it, which 'source' reads.
data In = In
  { size, half, place :: Count, s, same, front, back, few, word, wordy, padded, digits :: Packed, pieces, rows :: [Packed]
  , list :: [Element], path :: FilePath, source :: Handle }

main :: IO ()
main = hSetEncoding stdout utf8 >> measure inputs (common ++ particular ++ newer ++ files)

inputs :: Int -> IO [In]
inputs count = do
  IO.writeFile path s
  source <- openFile path ReadMode
  return [In { place = fromIntegral i, .. } | i <- spread count]
  where
    path = "input" ++ show count
    size = fromIntegral count
    half = size `div` 2
    prose = concat (zipWith (\i gap -> vocabulary !! (i `mod` length vocabulary) ++ [gap]) (shuffled count) (cycle "      \n"))
    text = take (count `div` 2) prose ++ '#' : take (count `div` 2 - 1) prose
    list = force (map e text)
    s = packed text
    same = force (P.map id s)
    (front, back) = force (P.splitAt half same)
    few = packed (take (count `div` 16) text)
    word = packed "quick"
    wordy = packed ("quick" ++ text)
    padded = packed (replicate (count `div` 2) ' ' ++ "x" ++ replicate (count `div` 2) ' ')
    digits = packed (take count (cycle "1234567890"))
    pieces = force (map packed (words text))
    rows = force (map packed (lines text))
#ifdef LAZY
    packed = force . P.fromChunks . chunks . map e
    chunks [] = []
    chunks xs = case splitAt (4 * floor (sqrt (fromIntegral count :: Double))) xs of (a, b) -> S.pack a : chunks b
#else
    packed = force . P.pack . map e
#endif

vocabulary :: [String]
vocabulary = words "the quick brown fox jumps over a lazy dog and Seven wizards took 12345 boxes of coffee to their caf\233"

e :: Char -> Element
e = toEnum . fromEnum

code :: Element -> Int
code = fromEnum

-- | Changes spaces alone.
dashed :: Element -> Element
dashed x = if x == e ' ' then e '-' else x

counting :: Count -> Count -> Maybe (Element, Count)
counting size i = if i < size then Just (e 'x', i + 1) else Nothing

common :: [Case In]
common =
  [ "empty" =: \_ -> P.empty
  , "singleton" =: \In{..} -> P.singleton (P.head s)
  , "pack" =: \In{..} -> P.pack list
  , "unpack" =: \In{..} -> P.unpack s
  , "null" =: \In{..} -> P.null s
  , "length" =: \In{..} -> P.length s
  , "head" =: \In{..} -> P.head s
  , "last" =: \In{..} -> P.last s
  , "tail" =: \In{..} -> P.tail s
  , "init" =: \In{..} -> P.init s
  , "uncons" =: \In{..} -> P.uncons s
  , "unsnoc" =: \In{..} -> P.unsnoc s
  , "index" =: \In{..} -> P.index s half
  , "cons" =: \In{..} -> P.cons (e 'x') s
  , "snoc" =: \In{..} -> P.snoc s (e 'x')
  , "append" =: \In{..} -> P.append s same
  , "append short" =: \In{..} -> P.append word word
  , "concat" =: \In{..} -> P.concat pieces
  , "concatMap" =: \In{..} -> P.concatMap (\x -> if x == e ' ' then word else P.singleton x) s
  , "intercalate" =: \In{..} -> P.intercalate word pieces
  , "intersperse" =: \In{..} -> P.intersperse (e ',') s
  , "map" =: \In{..} -> P.map dashed s
  , "reverse" =: \In{..} -> P.reverse s
  , "transpose" =: \In{..} -> P.transpose rows
  , "foldl" =: \In{..} -> P.foldl (\n x -> n + code x) 0 s
  , "foldl'" =: \In{..} -> P.foldl' (\n x -> n + code x) 0 s
  , "foldl1" =: \In{..} -> P.foldl1 max s
  , "foldl1'" =: \In{..} -> P.foldl1' max s
  , "foldr" =: \In{..} -> P.foldr (\x rest -> code x : rest) [] s
  , "foldr1" =: \In{..} -> P.foldr1 max s
  , "any" =: \In{..} -> P.any (== e '~') s
  , "all" =: \In{..} -> P.all (> e '\t') s
  , "maximum" =: \In{..} -> P.maximum s
  , "minimum" =: \In{..} -> P.minimum s
  , "scanl" =: \In{..} -> P.scanl max (e ' ') s
  , "mapAccumL" =: \In{..} -> P.mapAccumL (\n x -> (n + code x, dashed x)) 0 s
  , "mapAccumR" =: \In{..} -> P.mapAccumR (\n x -> (n + code x, dashed x)) 0 s
  , "unfoldr" =: \In{..} -> P.unfoldr (counting size) 0
  , "take" =: \In{..} -> P.take half s
  , "drop" =: \In{..} -> P.drop half s
  , "splitAt" =: \In{..} -> P.splitAt half s
  , "takeWhile" =: \In{..} -> P.takeWhile (/= e '#') s
  , "dropWhile" =: \In{..} -> P.dropWhile (/= e '#') s
  , "span" =: \In{..} -> P.span (\x -> x > e '#' || x < e '!') s
  , "break" =: \In{..} -> P.break (\x -> x <= e '#' && x >= e '!') s
  , "break at an element" =: \In{..} -> P.break (== e '#') s
  , "group" =: \In{..} -> P.group s
  , "groupBy" =: \In{..} -> P.groupBy (\_ x -> x /= e ' ') s
  , "inits" ~: \In{..} -> P.inits few
  , "tails" ~: \In{..} -> P.tails few
  , "isPrefixOf" =: \In{..} -> P.isPrefixOf front s
  , "isPrefixOf short" =: \In{..} -> P.isPrefixOf word wordy
  , "isSuffixOf" =: \In{..} -> P.isSuffixOf back s
  , "stripPrefix" =: \In{..} -> P.stripPrefix front s
  , "stripSuffix" =: \In{..} -> P.stripSuffix back s
  , "elem" =: \In{..} -> P.elem (e '#') s
  , "find" =: \In{..} -> P.find (== e '#') s
  , "filter" =: \In{..} -> P.filter (> e ' ') s
  , "partition" =: \In{..} -> P.partition (> e ' ') s
  , "zip" =: \In{..} -> P.zip s same
  , "==" =: \In{..} -> s == same
  , "== short" =: \In{..} -> length (filter (== word) pieces)
  , "compare" =: \In{..} -> compare s same
  , "compare short" =: \In{..} -> length (filter (< word) pieces)
  , "show" =: \In{..} -> show s
#ifdef CHARS
  , "lines" =: \In{..} -> P.lines s
  , "words" =: \In{..} -> P.words s
  , "unlines" =: \In{..} -> P.unlines rows
  , "unwords" =: \In{..} -> P.unwords pieces
#endif
#if defined(TEXT) || !defined(LAZY)
  , "scanl1" =: \In{..} -> P.scanl1 max s
  , "scanr" =: \In{..} -> P.scanr max (e ' ') s
  , "scanr1" =: \In{..} -> P.scanr1 max s
  , "takeWhileEnd" =: \In{..} -> P.takeWhileEnd (/= e '#') s
  , "dropWhileEnd" =: \In{..} -> P.dropWhileEnd (/= e '#') s
  , "unfoldrN" =: \In{..} -> P.unfoldrN half (counting size) 0
  , "isInfixOf" =: \In{..} -> P.isInfixOf (P.take 6 back) s
#endif
#if !defined(TEXT) || !defined(LAZY)
  , "copy" =: \In{..} -> P.copy s
  , "findIndex" =: \In{..} -> P.findIndex (== e '#') s
#endif
#ifdef LAZY
  , "cycle" =: \In{..} -> P.take size (P.cycle few)
  , "repeat" =: \In{..} -> P.take size (P.repeat (P.head s))
  , "iterate" =: \In{..} -> P.take size (P.iterate dashed (P.head s))
  , "toChunks" =: \In{..} -> S.concat (take 1 (reverse (P.toChunks s)))
  , "fromChunks" =: \In{..} -> P.fromChunks (P.toChunks s)
  , "toStrict" =: \In{..} -> P.toStrict s
  , "fromStrict" =: \In{..} -> P.fromStrict (head (P.toChunks s))
#if defined(TEXT) || !defined(CHARS)
  , "foldrChunks" =: \In{..} -> P.foldrChunks (\piece n -> code (S.head piece) + n) 0 s
  , "foldlChunks" =: \In{..} -> P.foldlChunks (\n piece -> code (S.head piece) + n) 0 s
#endif
#endif
  ]

particular :: [Case In]
#ifdef TEXT
particular =
  [ "replicate" =: \In{..} -> P.replicate (size `div` 5) word
  , "takeEnd" =: \In{..} -> P.takeEnd half s
  , "dropEnd" =: \In{..} -> P.dropEnd half s
  , "dropAround" =: \In{..} -> P.dropAround (== ' ') padded
  , "strip" =: \In{..} -> P.strip padded
  , "stripStart" =: \In{..} -> P.stripStart padded
  , "stripEnd" =: \In{..} -> P.stripEnd padded
  , "justifyLeft" =: \In{..} -> P.justifyLeft (2 * size) '.' s
  , "justifyRight" =: \In{..} -> P.justifyRight (2 * size) '.' s
  , "center" =: \In{..} -> P.center (2 * size) '.' s
  , "compareLength" =: \In{..} -> P.compareLength s half
  , "chunksOf" =: \In{..} -> P.chunksOf 10 s
  , "split" =: \In{..} -> P.split (== ' ') s
  , "splitOn" =: \In{..} -> P.splitOn word s
  , "splitOn a character" =: \In{..} -> P.splitOn (P.take 1 padded) s
  , "splitOn short fields" =: \In{..} -> P.splitOn (P.take 2 digits) digits
  , "breakOn" =: \In{..} -> P.breakOn (P.take 6 back) s
  , "breakOnEnd" =: \In{..} -> P.breakOnEnd (P.take 6 back) s
  , "breakOnAll" =: \In{..} -> P.breakOnAll word s
  , "replace" =: \In{..} -> P.replace word (P.take 3 s) s
  , "count" =: \In{..} -> P.count word s
  , "commonPrefixes" =: \In{..} -> P.commonPrefixes front s
  , "zipWith" =: \In{..} -> P.zipWith max s same
  , "toUpper" =: \In{..} -> P.toUpper s
  , "toLower" =: \In{..} -> P.toLower s
  , "toCaseFold" =: \In{..} -> P.toCaseFold s
  , "toTitle" =: \In{..} -> P.toTitle s
  ]
#else
particular =
  [ "replicate" =: \In{..} -> P.replicate size (e 'x')
  , "count" =: \In{..} -> P.count (e ' ') s
  , "notElem" =: \In{..} -> P.notElem (e '#') s
  , "elemIndex" =: \In{..} -> P.elemIndex (e '#') s
  , "elemIndices" =: \In{..} -> P.elemIndices (e '\n') s
  , "findIndices" =: \In{..} -> P.findIndices (<= e ' ') s
  , "split" =: \In{..} -> P.split (e ' ') s
  , "splitWith" =: \In{..} -> P.splitWith (<= e ' ') s
  , "zipWith" =: \In{..} -> P.zipWith (\x y -> code x + code y) s same
#ifdef LAZY
  , "cons'" =: \In{..} -> P.cons' (e 'x') word
#else
  , "foldr'" =: \In{..} -> P.foldr' (\x n -> n + code x) 0 s
  , "foldr1'" =: \In{..} -> P.foldr1' max s
  , "spanEnd" =: \In{..} -> P.spanEnd (/= e '#') s
  , "breakEnd" =: \In{..} -> P.breakEnd (== e '#') s
  , "breakSubstring" =: \In{..} -> P.breakSubstring (P.take 6 back) s
#if defined(__LAZYVM__) || !MIN_VERSION_bytestring(0,11,0)
  , "findSubstring" =: \In{..} -> P.findSubstring (P.take 6 back) s
  , "findSubstrings" =: \In{..} -> P.findSubstrings word s
#endif
  , "sort" =: \In{..} -> P.sort s
#endif
#if !defined(LAZY) || !defined(CHARS)
  , "elemIndexEnd" =: \In{..} -> P.elemIndexEnd (e '#') s
  , "unzip" =: \In{..} -> P.unzip (zip list list)
#endif
#ifdef CHARS
  , "readInt" =: \In{..} -> P.readInt (P.take 9 digits)
  , "readInteger" =: \In{..} -> P.readInteger digits
  , "readInteger short" =: \In{..} -> P.readInteger (P.take 9 digits)
#else
  , "findIndexEnd" =: \In{..} -> P.findIndexEnd (== e '#') s
#endif
#if !defined(LAZY) && defined(CHARS)
  , "dropSpace" =: \In{..} -> P.dropSpace padded
  , "strip" =: \In{..} -> P.strip padded
#elif !defined(LAZY)
#if defined(__LAZYVM__) || !MIN_VERSION_bytestring(0,11,0)
  , "breakByte" =: \In{..} -> P.breakByte (e '#') s
#endif
  , "unsafeHead" =: \In{..} -> Unsafe.unsafeHead s
  , "unsafeLast" =: \In{..} -> Unsafe.unsafeLast s
  , "unsafeTail" =: \In{..} -> Unsafe.unsafeTail s
  , "unsafeInit" =: \In{..} -> Unsafe.unsafeInit s
  , "unsafeIndex" =: \In{..} -> Unsafe.unsafeIndex s place
  , "unsafeTake" =: \In{..} -> Unsafe.unsafeTake place s
  , "unsafeDrop" =: \In{..} -> Unsafe.unsafeDrop place s
  , "c2w" =: \In{..} -> Internal.c2w (toEnum place)
  , "w2c" =: \In{..} -> Internal.w2c (fromIntegral place)
  , "isSpaceWord8" =: \In{..} -> Internal.isSpaceWord8 (fromIntegral place)
  , "isSpaceChar8" =: \In{..} -> Internal.isSpaceChar8 (toEnum (place `mod` 256))
#endif
  ]
#endif

-- | The functions that came after GHC 9.0.
newer :: [Case In]
#if defined(TEXT) && MIN_VERSION_text(2,0,2)
newer =
  [ "isAscii" =: \In{..} -> P.isAscii digits
  , "spanM" =: \In{..} -> runIdentity (P.spanM (return . (/= '#')) s)
  , "spanEndM" =: \In{..} -> runIdentity (P.spanEndM (return . (/= '#')) s)
#ifndef LAZY
  , "foldr'" =: \In{..} -> P.foldr' (\x n -> n + code x) 0 s
  , "measureOff" =: \In{..} -> P.measureOff half s
  , "iter" =: \In{..} -> case Unsafe.iter digits place of Unsafe.Iter c n -> (c, n)
  , "iter_" =: \In{..} -> Unsafe.iter_ digits place
  , "reverseIter" =: \In{..} -> case Unsafe.reverseIter digits place of Unsafe.Iter c n -> (c, n)
  , "reverseIter_" =: \In{..} -> Unsafe.reverseIter_ digits place
  , "unsafeHead" =: \In{..} -> Unsafe.unsafeHead s
  , "unsafeTail" =: \In{..} -> Unsafe.unsafeTail s
  , "lengthWord8" =: \In{..} -> Unsafe.lengthWord8 s
  , "takeWord8" =: \In{..} -> Unsafe.takeWord8 place digits
  , "dropWord8" =: \In{..} -> Unsafe.dropWord8 place digits
  , "useAsPtr" =! \In{..} -> Foreign.useAsPtr s (\_ count -> return (toInteger count))
  , "fromPtr" =! \In{..} -> Foreign.useAsPtr s Foreign.fromPtr
  , "withCStringLen" =! \In{..} -> Foreign.withCStringLen s (return . snd)
  , "peekCStringLen" =! \In{..} -> Foreign.withCStringLen s Foreign.peekCStringLen
#endif
  ]
#elif !defined(TEXT) && MIN_VERSION_bytestring(0,11,5)
newer =
  [ "takeEnd" =: \In{..} -> P.takeEnd half s
  , "dropEnd" =: \In{..} -> P.dropEnd half s
  , "indexMaybe" =: \In{..} -> P.indexMaybe s place
  , "!?" =: \In{..} -> s P.!? place
  , "initsNE" ~: \In{..} -> toList (P.initsNE few)
  , "tailsNE" ~: \In{..} -> toList (P.tailsNE few)
  , "packZipWith" =: \In{..} -> P.packZipWith max s same
#ifdef CHARS
  , "findIndexEnd" =: \In{..} -> P.findIndexEnd (== e '#') s
#endif
#ifdef LAZY
  , "compareLength" =: \In{..} -> P.compareLength s half
  , "foldr'" =: \In{..} -> P.foldr' (\x n -> n + code x) 0 s
  , "foldr1'" =: \In{..} -> P.foldr1' max s
  , "scanl1" =: \In{..} -> P.scanl1 max s
  , "scanr" =: \In{..} -> P.scanr max (e ' ') s
  , "scanr1" =: \In{..} -> P.scanr1 max s
  , "takeWhileEnd" =: \In{..} -> P.takeWhileEnd (/= e '#') s
  , "dropWhileEnd" =: \In{..} -> P.dropWhileEnd (/= e '#') s
  , "spanEnd" =: \In{..} -> P.spanEnd (/= e '#') s
  , "breakEnd" =: \In{..} -> P.breakEnd (== e '#') s
#else
  , "fromStrict" =: \In{..} -> P.fromStrict s
  , "toStrict" =: \In{..} -> P.toStrict (P.fromStrict front <> P.fromStrict back)
#endif
#if defined(LAZY) && defined(CHARS)
  , "elemIndexEnd" =: \In{..} -> P.elemIndexEnd (e '#') s
  , "unzip" =: \In{..} -> P.unzip (zip list list)
#elif !defined(LAZY) && !defined(CHARS)
  , "isValidUtf8" =: \In{..} -> P.isValidUtf8 digits
  , "fromFilePath" =! \In{..} -> P.fromFilePath path
  , "toFilePath" =! \In{..} -> P.toFilePath word
#endif
  ]
#else
newer = []
#endif

rewound :: Handle -> IO a -> IO a
rewound h action = hSeek h AbsoluteSeek 0 >> action

reading :: Handle -> IO a -> IO a
reading h action = rewound h (hDuplicateTo h stdin) >> hSetEncoding stdin utf8 >> action

files :: [Case In]
files =
  [ "readFile" =! \In{..} -> IO.readFile path
  , "writeFile" =! \In{..} -> IO.writeFile "/dev/null" s
  , "appendFile" =! \In{..} -> IO.appendFile "/dev/null" s
  , "hGetContents" =! \In{..} -> openFile path ReadMode >>= IO.hGetContents
  , "getContents" =! \In{..} -> reading source IO.getContents
  , "interact" =! \In{..} -> reading source (IO.interact id)
  , "putStr" =! \In{..} -> IO.putStr s
  , "hPutStr" =! \In{..} -> mapM_ (IO.hPutStr stdout) pieces
#if defined(CHARS) || defined(__LAZYVM__) || !MIN_VERSION_bytestring(0,11,0)
  , "putStrLn" =! \In{..} -> mapM_ IO.putStrLn rows
#endif
#if defined(CHARS) || !defined(LAZY) && (defined(__LAZYVM__) || !MIN_VERSION_bytestring(0,11,0))
  , "hPutStrLn" =! \In{..} -> mapM_ (IO.hPutStrLn stdout) rows
#endif
#if defined(TEXT) || !defined(LAZY)
  , "hGetLine" =! \In{..} -> rewound source (mapM_ (\_ -> IO.hGetLine source) rows)
  , "getLine" =! \In{..} -> reading source (replicateM (length rows) IO.getLine)
#endif
#ifndef TEXT
  , "hPut" =! \In{..} -> IO.hPut stdout s
  , "hPutNonBlocking" =! \In{..} -> () <$ IO.hPutNonBlocking stdout word
  , "hGet" =! \In{..} -> rewound source (IO.hGet source (fromIntegral size))
  , "hGetNonBlocking" =! \In{..} -> rewound source (IO.hGetNonBlocking source (fromIntegral half))
#endif
#if !defined(LAZY) && defined(TEXT)
  , "hGetChunk" =! \In{..} -> rewound source (let go = IO.hGetChunk source >>= \t -> if P.null t then return () else go in go)
#elif !defined(LAZY)
  , "hGetSome" =! \In{..} -> rewound source (IO.hGetSome source half)
#endif
  ]
