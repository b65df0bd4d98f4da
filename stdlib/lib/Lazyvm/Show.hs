{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The Show class, and its instances at the types of Lazyvm.Base other than the floats.
module Lazyvm.Show
  ( Show (..), ShowS, shows, showChar, showString, showParen, showListWith
  , showConstructor, showTuple, showLitChar, showLitString, showDigits, controlNames
  , getCallStack, prettyCallStack, prettySrcLoc
  ) where

import Lazyvm.Base
import Lazyvm.List

foreign import prim "integer.show" integerDigits :: Integer -> Bytes

type ShowS = String -> String

class Show a where
  {-# MINIMAL showsPrec | show #-}
  showsPrec :: Int -> a -> ShowS
  show :: a -> String
  showList :: [a] -> ShowS

  showsPrec _ x rest = show x ++ rest
  show x = showsPrec 0 x []
  showList xs rest = showListWith shows xs rest

shows :: Show a => a -> ShowS
shows x rest = showsPrec 0 x rest

showChar :: Char -> ShowS
showChar c rest = c : rest

showString :: String -> ShowS
showString text rest = text ++ rest

showParen :: Bool -> ShowS -> ShowS
showParen needed inner rest = if needed then '(' : inner (')' : rest) else inner rest

showListWith :: (a -> ShowS) -> [a] -> ShowS
showListWith _ [] rest = '[' : ']' : rest
showListWith item (first : others) rest = '[' : item first (go others)
  where
    go [] = ']' : rest
    go (x : xs) = ',' : item x (go xs)

-- | Shows a constructor with one argument.
showConstructor :: Show a => String -> Int -> a -> ShowS
showConstructor name d x rest = showParen (d > 10) (\end -> name ++ ' ' : showsPrec 11 x end) rest

showTuple :: [ShowS] -> ShowS
showTuple parts rest = '(' : foldr1 (\part others -> part . showChar ',' . others) parts (')' : rest)

-- Numbers

instance Show Int where
  showsPrec d n rest
    | n >= 0 = showDigits n rest
    | otherwise = showParen (d > 6) (showNegative n) rest
  show n = if n >= 0 then showDigits n [] else showNegative n []

-- | The decimal digits of a number that is not negative.
showDigits :: Int -> ShowS
showDigits n rest
  | n < 10 = let !c = unsafeChr (48 + n) in c : rest
  | otherwise =
      let !high = quotInt n 10
          !c = unsafeChr (48 + n - 10 * high)
      in showDigits high (c : rest)

-- | Splits off the last digit first, since minBound has no negation.
showNegative :: Int -> ShowS
showNegative n rest
  | high == 0 = '-' : c : rest
  | otherwise = '-' : showDigits (negate high) (c : rest)
  where
    !high = quotInt n 10
    !c = unsafeChr (48 + 10 * high - n)

instance Show Integer where
  showsPrec d n rest
    | n >= 0 && n < 1000000000000000000 = showDigits (integerToInt n) rest
    | otherwise = showParen (n < 0 && d > 6) (unpackUtf8 digits 0 (bytesLength digits)) rest
    where digits = integerDigits n

instance Show Word where
  showsPrec _ n rest
    | wordToInt n >= 0 = showDigits (wordToInt n) rest
    | otherwise = shows (wordToInteger n) rest

-- Characters

instance Show Char where
  showsPrec _ '\'' rest = "'\\''" ++ rest
  showsPrec _ c rest = '\'' : showLitChar c ('\'' : rest)
  showList text rest = '"' : showLitString text ('"' : rest)

showLitString :: String -> ShowS
showLitString [] rest = rest
showLitString ('"' : text) rest = '\\' : '"' : showLitString text rest
showLitString (c : text) rest
  | isPlain c = c : showLitString text rest
  | otherwise = '\\' : showEscape c (showLitString text rest)

showLitChar :: Char -> ShowS
showLitChar c rest = if isPlain c then c : rest else '\\' : showEscape c rest

isPlain :: Char -> Bool
isPlain c = c >= ' ' && c < '\DEL' && c /= '\\'

-- | What follows the backslash. An empty escape keeps the next character out of this one.
showEscape :: Char -> ShowS
showEscape c rest
  | c > '\DEL' = showDigits (ord c) (guarding (\next -> next >= '0' && next <= '9'))
  | c == '\DEL' = "DEL" ++ rest
  | c == '\\' = '\\' : rest
  | c == '\SO' = "SO" ++ guarding (== 'H')
  | c >= '\a' && c <= '\r' = "abtnvfr" !! (ord c - 7) : rest
  | otherwise = controlNames !! ord c ++ rest
  where
    guarding confusing = case rest of
      next : _ | confusing next -> '\\' : '&' : rest
      _ -> rest

-- | The names of the characters from 0 to 32.
controlNames :: [String]
controlNames = split "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI \
                     \DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"
  where
    split text = case break (== ' ') text of
      (name, _ : others) -> name : split others
      (name, []) -> [name]

-- Structures

instance Show a => Show [a] where
  showsPrec _ xs rest = showList xs rest

instance Show () where
  showsPrec _ () rest = '(' : ')' : rest

instance Show Bool where
  show False = "False"
  show True = "True"

instance Show Ordering where
  show LT = "LT"
  show EQ = "EQ"
  show GT = "GT"

instance Show a => Show (Maybe a) where
  showsPrec _ Nothing rest = "Nothing" ++ rest
  showsPrec d (Just x) rest = showConstructor "Just" d x rest

instance (Show a, Show b) => Show (Either a b) where
  showsPrec d (Left x) rest = showConstructor "Left" d x rest
  showsPrec d (Right y) rest = showConstructor "Right" d y rest

instance Show a => Show (NonEmpty a) where
  showsPrec d (x :| xs) = showParen (d > 5) (showsPrec 6 x . showString " :| " . showsPrec 6 xs)

instance (Show a, Show b) => Show (a, b) where
  showsPrec _ (a, b) rest = '(' : shows a (',' : shows b (')' : rest))

-- Call stacks

instance Show CallStack where
  showsPrec _ stack = shows (getCallStack stack)

instance Show SrcLoc where
  showsPrec d (SrcLoc package home file line column endLine endColumn) = showParen (d > 10)
    ( showString "SrcLoc {srcLocPackage = " . shows package
    . field "Module" home . field "File" file
    . field "StartLine" line . field "StartCol" column
    . field "EndLine" endLine . field "EndCol" endColumn . showChar '}' )
    where
      field :: Show a => String -> a -> ShowS
      field name x = showString ", srcLoc" . showString name . showString " = " . shows x

getCallStack :: CallStack -> [(String, SrcLoc)]
getCallStack EmptyCallStack = []
getCallStack (PushCallStack function place stack) = (function, place) : getCallStack stack
getCallStack (FreezeCallStack stack) = getCallStack stack

prettyCallStack :: CallStack -> String
prettyCallStack stack = case getCallStack stack of
  [] -> []
  calls -> "CallStack (from HasCallStack):" ++ concatMap line calls
  where line (function, place) = "\n  " ++ function ++ ", called at " ++ prettySrcLoc place

prettySrcLoc :: SrcLoc -> String
prettySrcLoc (SrcLoc package home file line column _ _) =
  file ++ ':' : showDigits line (':' : showDigits column (" in " ++ package ++ ':' : home))
