module Syntax where

type Name = String

data Op = Add | Sub | Mul | Div | Mod | Less | Equal

data Expr = Lit Int | Var Name | Bin Op Expr Expr | Call Name [Expr]

infix 1 :=

data Stmt
  = Name := Expr
  | If Expr [Stmt] [Stmt]
  | While Expr [Stmt]
  | Try [Stmt] [Stmt]
  | Print Expr

data Procedure = Procedure [Name] [Stmt] Expr

instance Num Expr where
  (+)         = Bin Add
  (-)         = Bin Sub
  (*)         = Bin Mul
  fromInteger = Lit . fromInteger
  abs e       = e * signum e
  signum e    = Bin Less 0 e - Bin Less e 0
