{-# LANGUAGE AllowAmbiguousTypes, ConstraintKinds, FlexibleContexts, GADTs, KindSignatures #-}
{-# LANGUAGE RankNTypes, ScopedTypeVariables, TypeApplications #-}

import Data.Coerce
import Data.Kind
import Data.Monoid
import Data.Typeable
import GHC.Stack

data Dict c where
  Dict :: c => Dict c

data Some (c :: Type -> Constraint) = forall a. c a => Some a

type Printable a = (Show a, Num a)

next :: Dict (Printable a) -> a -> String
next Dict x = show (x + 1)

with :: Dict c -> (c => r) -> r
with Dict r = r

class Named a where
  name :: String

instance Named Int where
  name = "Int"

instance Named a => Named [a] where
  name = "list of " ++ name @a

-- The dictionary comes between the two parameters.
padded :: Int -> forall a. Show a => a -> String
padded 0 x = show x
padded n x = ' ' : padded (n - 1) x

data Operation = Operation {label :: String, run :: forall a. Num a => a -> a}

data Counter = forall s. Show s => Counter {state :: s, step :: s -> s, title :: String}

tick :: Counter -> String
tick Counter {state = s, step = f, title = t} = t ++ show (f s)

newtype Age = Age Int deriving (Show)

nested :: forall a. Typeable a => a -> TypeRep
nested _ = typeRep (Proxy :: Proxy (Maybe [a] -> ()))

callers :: HasCallStack => [(String, Int)]
callers = [(function, srcLocStartLine place) | (function, place) <- getCallStack callStack]

indirect :: HasCallStack => [(String, Int)]
indirect = callers

main :: IO ()
main = do
  putStrLn (next Dict (2 :: Int) ++ with (Dict @(Show Bool)) (show True))
  print [show x | Some x <- [Some 'a', Some [1, 2]] :: [Some Show]]
  putStrLn (name @[[Int]] ++ padded 2 'x')
  let double = (Operation "negate" negate) {run = \x -> x + x}
  case double of Operation l f -> print (l, f 2, f 1.5, run double 4)
  putStrLn (tick (Counter 'a' succ "old ") {title = "new "})
  print (coerce [1, 2 :: Int] :: [Age], coerce ((+ 1) :: Int -> Int) (Age 4) :: Age)
  print (getSum (mconcat (coerce @[Age] @[Sum Int] [Age 1, Age 2])))
  print (nested (1 :: Int, 'c'), cast 'a' :: Maybe Int, cast 'a' :: Maybe Char)
  print indirect
