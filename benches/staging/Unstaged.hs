{-# LANGUAGE BangPatterns #-}
-- | Interprets the program on standard input, at the number that is the argument.
module Main (main) where

import Data.Array (Array, listArray, (!))
import Language
import System.Environment (getArgs)

interpret :: [Expr] -> Int -> Int
interpret bodies = \n -> eval (last bodies) (Bind n empty)
  where
    functions :: Array Int Expr
    functions = listArray (0, length bodies - 1) bodies

    eval :: Expr -> Env -> Int
    eval (Number n) _ = n
    eval (Variable i) env = variable i env
    eval (Binary op a b) env = let !x = eval a env; !y = eval b env in operator op x y
    eval (If test yes no) env = if eval test env /= 0 then eval yes env else eval no env
    eval (Let value body) env = let !inner = Bind (eval value env) env in eval body inner
    eval (Call f args) env = let !inner = arguments args env empty in eval (functions ! f) inner

    arguments :: [Expr] -> Env -> Env -> Env
    arguments [] _ done = done
    arguments (arg : rest) env done = let !more = Bind (eval arg env) done in arguments rest env more

variable :: Int -> Env -> Int
variable 0 (Bind value _) = value
variable i (Bind _ outer) = variable (i - 1) outer

operator :: Operator -> Int -> Int -> Int
operator Add = (+)
operator Subtract = (-)
operator Multiply = (*)
operator Quotient = quot
operator Remainder = rem
operator Less = \a b -> if a < b then 1 else 0
operator Equal = \a b -> if a == b then 1 else 0

empty :: Env
empty = Bind 0 empty

main :: IO ()
main = do
  [n] <- getArgs
  program <- parse <$> getContents
  print (interpret program (read n))
