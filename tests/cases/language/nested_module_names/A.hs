module A (halved) where

import A.B

halved :: [Double] -> [Double]
halved xs = scale 0.5 xs
{-# NOINLINE halved #-}
