-- Lexers that Alex makes read a table before they test the index, and then ignore what they read.
{-# LANGUAGE MagicHash #-}
import GHC.Exts

look :: Int -> Maybe Int
look (I# offset) =
  let entry = indexInt16OffAddr# "\x01\x00\xff\xff\x00\x01"# offset
  in if isTrue# (offset >=# 0#) && isTrue# (offset <# 3#) then Just (I# entry) else Nothing

main :: IO ()
main = print (map look [-2 .. 4])
