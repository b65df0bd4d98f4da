module A.B (scale, doubled) where

scale :: Num a => a -> [a] -> [a]
scale n xs = go xs
  where
    go [] = [n, 100]
    go (y : ys) = y * n : go ys
{-# INLINE scale #-}

doubled :: [Int] -> [Int]
doubled xs = scale 2 xs
{-# NOINLINE doubled #-}
