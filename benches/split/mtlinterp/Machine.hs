{-# LANGUAGE FlexibleContexts #-}
module Machine where

import Control.Monad.Except
import qualified Data.Map.Strict as Map
import Syntax

data Env = Env { procedures :: Map.Map Name Procedure, callDepth :: Int }

data Machine = Machine { variables :: !(Map.Map Name Int), steps :: !Int, output :: [Int] }

data Fault = Unbound Name | DivideByZero | TooDeep
  deriving (Show)

apply :: MonadError Fault m => Op -> Int -> Int -> m Int
apply Add   a b = return (a + b)
apply Sub   a b = return (a - b)
apply Mul   a b = return (a * b)
apply Div   a b = if b == 0 then throwError DivideByZero else return (a `div` b)
apply Mod   a b = if b == 0 then throwError DivideByZero else return (a `mod` b)
apply Less  a b = return (fromEnum (a < b))
apply Equal a b = return (fromEnum (a == b))

lookupName :: MonadError Fault m => Name -> Map.Map Name a -> m a
lookupName name = maybe (throwError (Unbound name)) return . Map.lookup name
