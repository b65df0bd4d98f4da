{-# LANGUAGE ApplicativeDo #-}
import Control.Applicative

-- It records which operations join the statements.
data Trace a = Trace String a deriving Show
instance Functor Trace where fmap f (Trace s a) = Trace s (f a)
instance Applicative Trace where
  pure = Trace ""
  Trace s f <*> Trace t a = Trace ("(" ++ s ++ "|" ++ t ++ ")") (f a)
instance Monad Trace where
  Trace s a >>= f = let Trace t b = f a in Trace (if null t then s else "(" ++ s ++ ";" ++ t ++ ")") b

step :: String -> Int -> Trace Int
step = Trace

main :: IO ()
main = do
  print (do { x <- ZipList [1, 2]; y <- ZipList [10, 20]; pure $ x + y })
  print (do { x <- ZipList "ab"; return (succ x) })
  print (do { a <- step "a" 1; b <- step "b" 2; c <- step "c" a; d <- step "d" b; return (c + d) })
  print (do { a <- step "a" 1; b <- step "b" a; c <- step "c" 3; d <- step "d" c; return (b + d) })
  print (do { a <- step "a" 1; b <- step "b" 2; step "c" (a + b) })
