{-# LANGUAGE DeriveGeneric, FlexibleContexts, TypeOperators #-}
-- Equality through Generic. With the argument "derived", the same work by the derived instance.
import GHC.Generics
import System.Environment (getArgs)

class Same f where
  same :: f p -> f p -> Bool

instance Same U1 where
  same _ _ = True

instance Eq c => Same (K1 i c) where
  same (K1 a) (K1 b) = a == b

instance Same f => Same (M1 i c f) where
  same (M1 a) (M1 b) = same a b

instance (Same f, Same g) => Same (f :*: g) where
  same (a :*: b) (c :*: d) = same a c && same b d

instance (Same f, Same g) => Same (f :+: g) where
  same (L1 a) (L1 b) = same a b
  same (R1 a) (R1 b) = same a b
  same _ _ = False

data Term = Zero | Number Int | Negate Term | Add Term Term | Let Char Term Term
  deriving (Generic)

instance Eq Term where
  a == b = same (from a) (from b)

data Plain = Zero' | Number' Int | Negate' Plain | Add' Plain Plain | Let' Char Plain Plain
  deriving (Eq)

term :: Int -> Int -> Term
term 0 seed = if even seed then Zero else Number seed
term depth seed = case seed `mod` 3 of
  0 -> Negate (term (depth - 1) (seed + 1))
  1 -> Add (term (depth - 1) (seed + 1)) (term (depth - 1) (seed + 2))
  _ -> Let 'x' (term (depth - 1) (seed + 2)) (term (depth - 1) (seed + 4))

plain :: Term -> Plain
plain Zero = Zero'
plain (Number n) = Number' n
plain (Negate a) = Negate' (plain a)
plain (Add a b) = Add' (plain a) (plain b)
plain (Let x a b) = Let' x (plain a) (plain b)

equalPairs :: Eq a => [a] -> Int
equalPairs xs = length [() | a <- xs, b <- xs, a == b]

main :: IO ()
main = do
  args <- getArgs
  let terms = [term 10 (k `mod` 2) | k <- [1 .. 1500]]
  print (if args == ["derived"] then equalPairs (map plain terms) else equalPairs terms)
