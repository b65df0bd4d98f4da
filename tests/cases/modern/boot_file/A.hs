module A where
import B
data Tree = Leaf Int | Node [Tree] deriving Show
isEven :: Int -> Bool
isEven 0 = True
isEven n = isOdd (n - 1)
size :: Tree -> Int
size (Leaf _) = 1
size (Node ts) = total ts
