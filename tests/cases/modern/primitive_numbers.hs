{-# LANGUAGE MagicHash, UnboxedSums, UnboxedTuples #-}
-- GHC's operations on sized numbers, double words and bits, and the insides of Integer and Natural.
import Data.Word
import Foreign
import GHC.Exts
import GHC.Int
import GHC.Integer.Logarithms (integerLogBase#, wordLog2#)
import GHC.Natural
import GHC.Num.BigNat
import GHC.Num.Integer hiding (integerLogBase#)
import GHC.Word

ints :: [Int]
ints = [0, 1, -1, 127, -128, 40000, -0x7654321, 0x123456789ABCDEF, maxBound, minBound]

digest :: Show a => String -> [a] -> IO ()
digest name xs = putStrLn (name ++ " " ++ show (foldl (\h c -> (h * 31 + fromEnum c) `mod` 1000000007) 0 (show xs)))

shape :: Integer -> String
shape (IS n) = "IS " ++ show (I# n)
shape (IP x) = "IP " ++ show (bigNatToWordList x)
shape (IN x) = "IN " ++ show (bigNatToWordList x)

main :: IO ()
main = do
  let pairs = [(x, y) | x <- ints, y <- ints]
      words' = [(fromIntegral x, fromIntegral y) | (x, y) <- pairs] :: [(Word, Word)]
  digest "int8" [(I8# (plusInt8# a b), I8# (timesInt8# a b), I8# (negateInt8# a), I# (ltInt8# a b), I8# (uncheckedShiftRLInt8# a 3#))
    | (I# x, I# y) <- pairs, let a = intToInt8# x, let b = intToInt8# y]
  digest "word16" [(W16# (subWord16# a b), W16# (notWord16# a), W16# (uncheckedShiftLWord16# a 5#), I16# (word16ToInt16# a))
    | (W# x, W# y) <- words', let a = wordToWord16# x, let b = wordToWord16# y]
  digest "word32" [W# (word32ToWord# (int32ToWord32# (subInt32# (intToInt32# x) (intToInt32# y)))) | (I# x, I# y) <- pairs]
  digest "carries" [(case addIntC# x y of (# z, c #) -> (I# z, I# c), case subIntC# x y of (# z, c #) -> (I# z, I# c)) | (I# x, I# y) <- pairs]
  digest "timesInt2" [case timesInt2# x y of (# c, h, l #) -> (I# c, I# h, I# l) | (I# x, I# y) <- pairs]
  digest "timesWord2" [(case timesWord2# x y of (# h, l #) -> (W# h, W# l), case plusWord2# x y of (# h, l #) -> (W# h, W# l)) | (W# x, W# y) <- words']
  digest "quotRemWord2" [case quotRemWord2# x 7## y of (# q, r #) -> (W# q, W# r) | (W# x, W# y) <- words', W# x < W# y]
  digest "deposit" [(W# (pdep# x y), W# (pext# x y), W# (narrow16Word# (pdep16# x y)), W# (pext8# x (narrow8Word# y))) | (W# x, W# y) <- words']
  digest "counts" [[W# (popCnt8# x), W# (clz16# x), W# (ctz32# x), W# (byteSwap# x), W# (narrow8Word# (bitReverse8# x))] | (W# x, _) <- words']
  print (case decodeDouble_Int64# 0.3## of (# m, e #) -> (I64# m, I# e), F# (word2Float# 16777217##), D# (log1pDouble# 1.0e-9##))
  mapM_ (putStrLn . shape) [0, 2 ^ 62, 2 ^ 63 - 1, 2 ^ 63, -2 ^ 63, -2 ^ 63 - 1, 3 ^ 200]
  print (case 3 ^ 200 of IP x -> IN x, [case n of { NatS# w -> Left (W# w); NatJ# (BN# x) -> Right (bigNatSize x) } | n <- [5, 2 ^ 64 - 1, 2 ^ 64]])
  print ([I# (integerLogBase# 10 n) | n <- [1, 9, 10, 10 ^ 40 - 1, 10 ^ 40]], I# (wordLog2# 1024##), integerLog2 (2 ^ 100))
  print (powModNatural 7 (10 ^ 30) 1000000007, [integerGcde a b | (a, b) <- [(240, 46), (-240, 46), (17, -5), (0, 3), (4, 4)]])
  print [case integerPowMod# b (-3) 35 of { (# n | #) -> Just n; (# | () #) -> Nothing } | b <- [3, 5]]
  allocaBytes 16 $ \p@(Ptr address) -> do
    count <- integerToAddr 0x0102030405060708090A address 1#
    peekArray (fromIntegral count) p >>= \bytes -> print (bytes :: [Word8])
    integerFromAddr 3## address 0# >>= print
