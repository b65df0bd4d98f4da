-- Clauses are tried from top to bottom and patterns from left to right, forcing no more than that.
{-# LANGUAGE BangPatterns, NPlusKPatterns, ViewPatterns #-}
import Control.Exception

data T = A | B Int | C T T deriving Show
data R = R { first :: Bool, second :: Bool }
data S = S { count :: !Int, label :: String, weight :: !Double, next :: !(Maybe Int), mark :: !Char }
  deriving Show
newtype N = N Int

diagonal :: Bool -> Bool -> Bool -> Int
diagonal _ False True = 1
diagonal False True _ = 2
diagonal True _ False = 3
diagonal _ _ _ = 4

merge :: [Int] -> [Int] -> [Int]
merge [] ys = ys
merge xs [] = xs
merge xs@(x : xt) ys@(y : yt)
  | x <= y = x : merge xt ys
  | otherwise = y : merge xs yt

fallThrough :: T -> Int -> String
fallThrough (B n) _ | n > 10 = "big"
fallThrough A 0 = "a0"
fallThrough _ 1 = "one"
fallThrough (C A _) _ = "ca"
fallThrough (B n) m | Just k <- lookup n [(2, m)], let d = k * 2, d > 5 && even k = show d
fallThrough (C _ (B 3)) _ = "cb"
fallThrough t _ = show t

keyword :: String -> Int
keyword "" = 0
keyword "let" = 1
keyword "letrec" = 2
keyword ('l' : 'a' : _) = 3
keyword "λx→" = 4
keyword "lambda" = 5
keyword [_] = 6
keyword _ = 7

big :: Integer -> String
big 0 = "zero"
big (-1) = "minus one"
big 18446744073709551617 = "2^64 + 1"
big 1 = "one"
big _ = "other"

number :: (Eq a, Fractional a) => a -> Int
number 0 = 0
number (-2.5) = 1
number (-3) = 2
number 0.1 = 3
number _ = 4

factorial :: Int -> Int
factorial 0 = 1
factorial (n + 1) = (n + 1) * factorial n

within :: Int -> [Int] -> Bool
within n (take n -> [_, _]) = True
within _ _ = False

attempt :: Show a => a -> IO ()
attempt x = (evaluate x >>= print) `catch` \(ErrorCall message) -> putStrLn ("forced " ++ message)

main :: IO ()
main = do
  let bools = [False, True]
  print [diagonal a b c | a <- bools, b <- bools, c <- bools]
  attempt (diagonal (error "a") False True)
  attempt (diagonal False True (error "c"))
  attempt (diagonal True (error "b") False)
  attempt (merge [1, 4, 9] [2, 3, 10])
  attempt (take 1 (merge [] (1 : error "tail")))
  mapM_ (\t -> print (map (fallThrough t) [0, 1, 3, 4])) [A, B 2, B 11, C A A, C (B 1) (B 3), C (B 1) A]
  print (map keyword ["", "let", "le", "letrec", "letre", "lambda", "λx→", "λx", "l", "lets"])
  attempt (keyword ('x' : 'y' : error "rest"))
  print (map big [0, 1, -1, 2 ^ 64, 2 ^ 64 + 1, 2 ^ 64 - 1, 2 ^ 65 + 1])
  print (map number [0, -0, -2.5, -3, 0.1, 0 / 0 :: Double], map number [0.1, -2.5, 7 :: Rational])
  print (map number [0.1, -3 :: Float], factorial 5, within 2 [1 ..], within 3 [1 ..])
  attempt (case R (error "first") False of { R { second = True, first = True } -> 1; _ -> 2 })
  attempt (case error "newtype" of N _ -> 1)
  attempt (case (1, error "right") of { (2, 3) -> 0; (_, _) -> 1 })
  attempt ((\ ~(_, _) -> 1) (error "lazy"))
  attempt ((\ !_ -> 1) (error "bang"))
  attempt (let (a, !b) = (1, error "inner bang") in a)
  attempt (let !(_, _) = error "outer bang" in 1)
  attempt (let (xs, ys) = (1 : ys, 2 : xs) in take 5 xs)
  attempt (let [a, Just b] = [Just 1, Just (sum a + 1)] in b)
  attempt (let (a, b) | null [a] = (0, 0) | otherwise = (1, a + 1) in b)
  attempt ((\(_, _) -> \y -> y) (error "partial application") `seq` 1)
  let s = S 1 "s" 2.5 (Just 3) 'x'
  attempt s { weight = 0.5, label = "t" }
  attempt (count s { next = error "strict update" })
  attempt (count s { label = error "lazy update" })
  attempt (let S n _ w _ c = s in (n, w, c))
  attempt (map (S 1 "" 0 Nothing) "a")
