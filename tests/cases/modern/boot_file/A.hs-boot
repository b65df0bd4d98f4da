module A where
data Tree
instance Show Tree
isEven :: Int -> Bool
size :: Tree -> Int
