{-# LANGUAGE BangPatterns, ScopedTypeVariables #-}
-- A strict variable has the polymorphic type of its signature, and is still evaluated first.
import Control.Exception

data Tagged tag = Tagged Int

tagged :: Int -> Tagged tag
tagged n = if n < 0 then throw Underflow else Tagged n

both :: Int -> Int
both n = if n == -1 then 0 else case (x :: Tagged Bool, x :: Tagged ()) of (Tagged a, Tagged b) -> a + b
  where
    x :: Tagged tag
    !x = tagged n

main :: IO ()
main = mapM_ (\n -> try (evaluate (both n)) >>= \(r :: Either ArithException Int) -> print r) [4, -1]
