-- Each kind of failed match says what failed and where.
{-# LANGUAGE BangPatterns, EmptyCase, LambdaCase, MultiWayIf #-}
import Control.Exception
import Data.List (isPrefixOf, tails)

data R = A { a :: Int, b :: Int } | B { c :: Int }

class C x where
  m :: x -> Int

instance C Int

f :: Int -> Int
f 1 = 2
f 2 = 3

g :: Int
g | False = 1

top, other :: Int
[top, other] = [1]

-- The message, without the directory of this file.
report :: SomeException -> IO ()
report e = print (head ([rest | rest <- tails text, ".hs" `isPrefixOf` rest] ++ [text]))
  where text = show e

try' :: a -> IO ()
try' x = (evaluate x >> putStrLn "no failure") `catch` report

main :: IO ()
main = do
  try' (f 3)
  try' g
  try' top
  try' ((\(Just x) -> x) Nothing)
  try' ((\case Just x -> x) Nothing)
  try' (case Nothing of Just x -> x)
  try' (case () of {})
  try' (if | False -> 1)
  try' (let Just  x = Nothing in x)
  try' (let !(Just x) = Nothing in ())
  try' (let (x, 1) = (0, 0) in x)
  try' (let (x, _) | False = (1, 2) in x)
  try' ((\ ~(Just x) -> x) Nothing)
  try' (a (B 1))
  try' ((B 1) { a = 2 })
  try' (b (A { a = 1 }))
  try' (m (1 :: Int))
  (do { Just x <- return Nothing; x }) `catch` report
