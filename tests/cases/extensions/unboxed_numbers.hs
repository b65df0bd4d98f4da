-- The unboxed operations that generated lexers and parsers use.
{-# LANGUAGE MagicHash, UnboxedTuples #-}
import GHC.Base (unpackCString#)
import GHC.Exts

data Table = Table Addr#
data Colour = Red | Green | Blue deriving Show

table :: Table
table = Table "\x01\x00\xff\xff\x00\x80\x34\x12"#

entry :: Table -> Int -> Int
entry (Table bytes) (I# i) = I# (indexInt16OffAddr# bytes i)

sumTo :: Int# -> Int# -> Int#
sumTo total 0# = total
sumTo total n = sumTo (total +# n) (n -# 1#)

sign :: Int# -> String
sign -1# = "minus one"
sign n | isTrue# (n <# 0#) = "negative"
       | otherwise = "natural"

main :: IO ()
main = do
  print (map (entry table) [0 .. 3], I# (sumTo 0# 100000#))
  print (sign -1#, sign (negateInt# 5#), sign 0#)
  print (case quotRemInt# 17# 5# of (# q, r #) -> (I# q, I# r))
  print (W# (not# 0## `shiftRL#` 60#), W# (1## `shiftL#` 64#), I# (-16# `iShiftRA#` 70#))
  print (C# (chr# (ord# 'a'# +# 1#)), D# (sqrtDouble# 2.0## *## 2.0##), F# (divideFloat# 1.0# 3.0#))
  print (tagToEnum# 2# :: Colour, I# (dataToTag# Green), unpackCString# "text"#)
  print (unsafeCoerce# (unsafeCoerce# "there and back" :: Any) :: String)
  print (sortWith negate [1, 3, 2], groupWith even [1 .. 6], the "aaa")
