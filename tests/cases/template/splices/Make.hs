{-# LANGUAGE TemplateHaskell, GADTs, TypeFamilies, PatternSynonyms, DerivingStrategies, LambdaCase, RecursiveDo, ViewPatterns #-}
module Make (power, select, shapes, numbered, swapped, number, settings, capture, loose, local) where

import Data.Char (toUpper)
import qualified Data.Map as Map
import Language.Haskell.TH
import Language.Haskell.TH.Quote
import Language.Haskell.TH.Syntax

power :: Int -> Code Q Int -> Code Q Int
power 0 _ = [|| 1 ||]
power n x = [|| $$x * $$(power (n - 1) x) ||]

select :: Int -> Int -> Q Exp
select index size = do
  x <- newName "x"
  lamE [tupP [if i == index then varP x else wildP | i <- [1 .. size]]] (varE x)

-- | Not exported, yet the code of a quote can use it.
hidden :: String -> String
hidden = map toUpper

data Secret = Secret { reveal :: Int }

shapes :: Q [Dec]
shapes = [d|
  data Shape a = Circle { radius :: !Double } | a :* a deriving stock (Eq, Show)
  infixl 5 :*
  data Term a where { Number :: Int -> Term Int; Pair :: Term a -> Term b -> Term (a, b) }
  evaluate :: Term a -> a
  evaluate = \case { Number n -> n; Pair a b -> (evaluate a, evaluate b) }
  class Named a where { type Label a; name :: a -> String; name _ = hidden "anon" }
  instance Named Bool where type Label Bool = Char
  pattern Zero :: Int
  pattern Zero = 0
  pattern Both {former, latter} = (former, latter)
  both = former (Both 1 2) + latter (3, 4) :: Int
  ones = $(id [| mdo { let { xs = 1 : $([| xs |]) }; Just (take 2 xs :: [Int]) } |])
  secret = reveal (Secret { reveal = 1 }) { reveal = 7 } |]

numbered :: String -> Int -> Q [Dec]
numbered spelling start = do
  helper <- newName (spelling ++ "Helper")
  sequence [valD (varP helper) (normalB [| start + 1 :: Int |]) [], valD (varP (mkName spelling)) (normalB (varE helper)) []]

swapped :: Q Pat
swapped = tupP [varP (mkName "right"), varP (mkName "left")]

number :: QuasiQuoter
number = QuasiQuoter
  { quoteExp = litE . integerL . read, quotePat = litP . integerL . read, quoteType = const [t| Int |]
  , quoteDec = \text -> numbered (head (words text)) 41 }

settings :: Q Exp
settings = lift (Map.fromList [("third", 1 / 3), ("half", 0.5 :: Rational)])

-- | The binder of the quote does not capture the variable that is passed in.
capture :: Q Exp -> Q Exp
capture inner = [| let x = 100 in x + $inner |]

loose :: Q Exp
loose = uInfixE [| 1 |] [| (+) |] (uInfixE [| 2 |] [| (*) |] (uInfixE [| 3 |] [| (-) |] [| 4 |]))

local :: String -> Q Exp
local spelling = lookupValueName spelling >>= maybe [| "none" |] (\found -> [| show $(varE found) |])
