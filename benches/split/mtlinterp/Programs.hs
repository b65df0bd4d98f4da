module Programs (library, program) where

import qualified Data.Map.Strict as Map
import Syntax

library :: Map.Map Name Procedure
library = Map.fromList
  [ ("fib", Procedure ["n"]
      [If (Bin Less n 2) ["r" := n] ["r" := Call "fib" [n - 1] + Call "fib" [n - 2]]] r)
  , ("gcd", Procedure ["a", "b"]
      [While b ["r" := Bin Mod a b, "a" := b, "b" := r]] a)
  , ("ratio", Procedure ["a", "b"] [] (Bin Div a b)) ]
  where
    (a, b, n, r) = (Var "a", Var "b", Var "n", Var "r")

program :: Int -> Int -> [Stmt]
program fibArg limit =
  [ Print (Call "fib" [Lit fibArg])
  , "i" := 1, "coprime" := 0, "total" := 0, "faults" := 0
  , While (Bin Less i (Lit limit))
      [ If (Bin Equal (Call "gcd" [i * i + 1, Lit limit + i]) 1) [increase "coprime" 1] []
      , Try [increase "total" (Call "ratio" [i, Bin Mod i 7])] [increase "faults" 1]
      , increase "i" 1 ]
  , Print (Var "coprime"), Print (Var "total"), Print (Var "faults")
  , Print (Var "missing") ]
  where
    i            = Var "i"
    increase x e = x := Var x + e
