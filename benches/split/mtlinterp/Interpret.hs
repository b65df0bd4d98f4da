{-# LANGUAGE FlexibleContexts #-}
module Interpret (exec) where

import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict
import qualified Data.Map.Strict as Map
import Machine
import Syntax

eval :: (MonadReader Env m, MonadState Machine m, MonadError Fault m) => Expr -> m Int
eval (Lit n)      = return n
eval (Var x)      = gets variables >>= lookupName x
eval (Bin op a b) = do
  x <- eval a
  y <- eval b
  apply op x y
eval (Call f args) = do
  Procedure params body result <- asks procedures >>= lookupName f
  depth <- asks callDepth
  when (depth > 1000) (throwError TooDeep)
  values <- mapM eval args
  saved  <- gets variables
  let setVariables vs = modify (\m -> m { variables = vs })
  setVariables (Map.fromList (zip params values))
  value <- local (\e -> e { callDepth = depth + 1 }) (mapM_ exec body >> eval result)
             `catchError` \fault -> setVariables saved >> throwError fault
  setVariables saved
  return value

exec :: (MonadReader Env m, MonadState Machine m, MonadError Fault m) => Stmt -> m ()
exec stmt = do
  modify' (\m -> m { steps = steps m + 1 })
  case stmt of
    x := e           -> do v <- eval e
                           modify' (\m -> m { variables = Map.insert x v (variables m) })
    If c yes no      -> do v <- eval c
                           mapM_ exec (if v /= 0 then yes else no)
    While c body     -> do v <- eval c
                           when (v /= 0) (mapM_ exec body >> exec stmt)
    Try body handler -> mapM_ exec body `catchError` \_ -> mapM_ exec handler
    Print e          -> do v <- eval e
                           modify' (\m -> m { output = v : output m })
