module B where
import {-# SOURCE #-} A
isOdd :: Int -> Bool
isOdd 0 = False
isOdd n = isEven (n - 1)
total :: [Tree] -> Int
total = sum . map size
describe :: Tree -> String
describe t = "<" ++ show t ++ ">"
