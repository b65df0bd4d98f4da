{-# LANGUAGE MagicHash #-}
import GHC.Exts

data Raw = Raw Int# Double# Char# Word# Float# deriving (Eq, Ord, Show)

main :: IO ()
main = do
  let low = Raw -1# 2.0## 'a'# 3## -1.5#
      high = Raw -1# 2.0## 'b'# 0## 0.0#
  print (Just low, low == low, low == high, compare low high, high <= low)
