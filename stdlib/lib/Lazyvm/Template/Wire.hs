{-# LANGUAGE GHC2021 #-}
-- | Values as the text that a splice exchanges with the compiler, whose type @Term@ describes it.
module Lazyvm.Template.Wire (encode, decode) where

import Control.Monad.Trans.State.Strict (State, evalState, state)
import Data.Char (chr, ord)
import Data.Data
import Data.Maybe (fromMaybe)
import Lazyvm.Template.Tree (bytesList)

encode :: Data a => a -> String
encode value = write value ""

write :: Data a => a -> ShowS
write value rest
  | Just (text :: String) <- cast value = '"' : foldr (\c more -> shows (ord c) (',' : more)) (' ' : rest) text
  | Just bytes <- cast value = write (bytesList bytes) rest
  | otherwise = case constrRep constructor of
      IntConstr n -> '#' : shows n (' ' : rest)
      CharConstr c -> '#' : shows (ord c) (' ' : rest)
      _ -> showConstr constructor ++ '/' : shows (length fields) (' ' : foldr ($) rest fields)
  where
    constructor = toConstr value
    fields = gmapQ write value

decode :: Data a => String -> a
decode = evalState next . words

next :: forall a. Data a => State [String] a
next = state (\remaining -> (head remaining, drop 1 remaining)) >>= \word -> case word of
  '"' : codes -> pure (expected word (cast (characters codes)))
  '#' : digits | CharRep <- dataTypeRep sort -> pure (fromConstr (mkCharConstr sort (chr (number digits))))
               | otherwise -> pure (fromConstr (mkIntegralConstr sort (number digits :: Integer)))
  _ -> fromConstrM next (expected word (readConstr sort (takeWhile (/= '/') word)))
  where
    sort = dataTypeOf (undefined :: a)
    expected :: String -> Maybe b -> b
    expected word = fromMaybe (errorWithoutStackTrace ("the compiler sent an unexpected " ++ word))
    characters codes = case break (== ',') codes of
      (code, _ : rest) -> chr (number code) : characters rest
      _ -> []

number :: Num n => String -> n
number ('-' : digits) = negate (number digits)
number digits = foldl (\value digit -> 10 * value + fromIntegral (ord digit - ord '0')) 0 digits
