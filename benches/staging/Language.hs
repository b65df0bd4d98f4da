-- | A small first-order language of integers, and its parser.
--
-- A program is a list of @(def NAME (PARAMETER ...) BODY)@, and starts in the last one.
module Language (Expr (..), Operator (..), Env (..), parse) where

import Data.Char (isDigit)
import Data.List (elemIndex)
import Data.Maybe (fromMaybe)

-- | Names are resolved: a variable counts binders outwards, and a call has its function's number.
data Expr
  = Number !Int
  | Variable !Int
  | Binary !Operator Expr Expr
  | If Expr Expr Expr
  | Let Expr Expr
  | Call !Int [Expr]

data Operator = Add | Subtract | Multiply | Quotient | Remainder | Less | Equal

-- | The values of the variables, innermost first.
data Env = Bind !Int Env

data Tree = Leaf String | Branch [Tree]

-- | The body of each function.
parse :: String -> [Expr]
parse text = [expression names (reverse [p | Leaf p <- params]) body | (_, params, body) <- definitions]
  where
    definitions = [(name, params, body) | Branch [Leaf "def", Leaf name, Branch params, body] <- fst (trees tokens)]
    names = [name | (name, _, _) <- definitions]
    tokens = words (concatMap (\c -> if c `elem` "()" then [' ', c, ' '] else [c]) text)

trees :: [String] -> ([Tree], [String])
trees [] = ([], [])
trees (")" : rest) = ([], rest)
trees ("(" : rest) = let (inner, after) = trees rest; (others, end) = trees after in (Branch inner : others, end)
trees (word : rest) = let (others, end) = trees rest in (Leaf word : others, end)

expression :: [String] -> [String] -> Tree -> Expr
expression functions variables tree = case tree of
  Leaf word
    | all isDigit word -> Number (read word)
    | otherwise -> Variable (find word variables)
  Branch [Leaf "if", test, yes, no] -> If (within test) (within yes) (within no)
  Branch [Leaf "let", Leaf name, value, body] -> Let (within value) (expression functions (name : variables) body)
  Branch [Leaf name, left, right] | Just operator <- lookup name operators -> Binary operator (within left) (within right)
  Branch (Leaf name : arguments) -> Call (find name functions) (map within arguments)
  Branch _ -> error "a list must start with a name"
  where
    within = expression functions variables
    find name = fromMaybe (error ("unknown name " ++ name)) . elemIndex name
    operators = zip (words "+ - * / % < =") [Add, Subtract, Multiply, Quotient, Remainder, Less, Equal]
