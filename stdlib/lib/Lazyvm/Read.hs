{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | The Read class, its basic instances, and the parsers that derived instances are made of.
module Lazyvm.Read
  ( Read (..), ReadS, reads, read, readMaybe, readEither, lex, lexP, lexDigits, readParen, parens
  , readListDefault, readListPrecDefault
  , readAlternatives, readAtPrec, readArgument, readFieldValue, expectIdent, expectSymbol, expectPunc
  , readConstructor, readTuple, readNext, readIntegral, readWholeIntegral, expectP, parenthesised, readListOf
  ) where

import Lazyvm.Base
import Lazyvm.Char
import Lazyvm.Float
import Lazyvm.List
import Lazyvm.Read.Scan
import Lazyvm.Real
import Lazyvm.Word ()
import Text.ParserCombinators.ReadP (ReadS, readS_to_P)
import Text.ParserCombinators.ReadPrec

class Read a where
  {-# MINIMAL readsPrec | readPrec #-}
  readsPrec :: Int -> ReadS a
  readList :: ReadS [a]
  readPrec :: ReadPrec a
  readListPrec :: ReadPrec [a]
  -- | A short cut for a string that is exactly one value. Nothing means that the parser must
  -- decide. See Note [Hidden methods].
  readWhole :: String -> Maybe a

  readsPrec d = readPrec_to_S readPrec d
  readList = readPrec_to_S readListPrecDefault 0
  readPrec = readS_to_Prec readsPrec
  readListPrec = readS_to_Prec (\_ -> readList)
  readWhole _ = Nothing

reads :: Read a => ReadS a
reads input = readsPrec minPrec input

readEither :: Read a => String -> Either String a
readEither input = case readWhole input of
  Just x -> Right x
  Nothing -> case [x | (x, rest) <- reads input, all isSpace rest] of
    [x] -> Right x
    [] -> Left "Prelude.read: no parse"
    _ -> Left "Prelude.read: ambiguous parse"

readMaybe :: Read a => String -> Maybe a
readMaybe input = either (const Nothing) Just (readEither input)

read :: Read a => String -> a
read input = either errorWithoutStackTrace id (readEither input)

lex, lexDigits :: ReadS String
lex input = readsTokenText input
lexDigits input = [found | found@(_ : _, _) <- [span isDigit input]]

readParen :: Bool -> ReadS a -> ReadS a
readParen needed inner = if needed then wrapped else either'
  where
    either' input = inner input ++ wrapped input
    wrapped input = [(x, end) | ("(", rest) <- lex input, (x, more) <- either' rest, (")", end) <- lex more]

-- Parts of parsers

lexP :: ReadPrec Lexeme
lexP = lift (readS_to_P readsLexeme)

expectP :: Lexeme -> ReadPrec ()
expectP wanted = lexP >>= \token -> unless (token == wanted) pfail

expectIdent, expectSymbol, expectPunc :: String -> ReadPrec ()
expectIdent name = expectP (Ident name)
expectSymbol name = expectP (Symbol name)
expectPunc [c] | not (isSymbolChar c) = expectChar c
expectPunc text = expectP (Punc text)

-- | For a character that is always a whole token.
expectChar :: Char -> ReadPrec ()
expectChar wanted = lift (readS_to_P scan)
  where
    scan (c : rest)
      | c == wanted = [((), rest)]
      | isSpace c = scan rest
    scan _ = []

-- | Allows any number of parentheses around a value.
parens :: ReadPrec a -> ReadPrec a
parens inner = look >>= \input -> case dropWhile isSpace input of
  '(' : _ -> skipSpace *> (inner +++ parenthesised (parens inner))
  _ -> skipSpace *> inner
  where
    skipSpace = look >>= \input -> case input of
      c : _ | isSpace c -> get *> skipSpace
      _ -> pure ()

parenthesised :: ReadPrec a -> ReadPrec a
parenthesised inner = expectChar '(' *> reset inner <* expectChar ')'

readListDefault :: Read a => ReadS [a]
readListDefault = readPrec_to_S readListPrec 0

readListPrecDefault :: Read a => ReadPrec [a]
readListPrecDefault = readListOf readPrec

readListOf :: ReadPrec a -> ReadPrec [a]
readListOf item = parens (expectChar '[' *> (([] <$ expectChar ']') +++ element []))
  where
    element seen = reset item >>= \x -> lexP >>= \token -> case token of
      Punc "," -> element (x : seen)
      Punc "]" -> pure (reverse (x : seen))
      _ -> pfail

readAlternatives :: [ReadPrec a] -> ReadPrec a
readAlternatives parsers = parens (choice parsers)

readAtPrec :: Int -> ReadPrec a -> ReadPrec a
readAtPrec level parser = prec level parser

readArgument, readFieldValue :: Read a => ReadPrec a
readArgument = step readPrec
readFieldValue = reset readPrec

-- | Reads a constructor with one argument, not in parentheses.
readConstructor :: Read a => String -> (a -> b) -> ReadPrec b
readConstructor name make = prec 10 (expectIdent name *> fmap make readArgument)

readTuple :: ReadPrec a -> ReadPrec a
readTuple parts = parens (parenthesised parts)

-- | A part of a tuple after the first.
readNext :: Read a => ReadPrec a
readNext = expectChar ',' *> readPrec

-- | Reads one token that the function accepts.
readToken :: (Lexeme -> Maybe a) -> ReadPrec a
readToken convert = lexP >>= \token -> maybe pfail pure (convert token)

readNamed :: [(String, a)] -> ReadPrec a
readNamed table = parens (readToken named)
  where
    named (Ident name) = lookup name table
    named _ = Nothing

-- Numbers

-- | As in GHC, a negative number needs no parentheses at any precedence.
readIntegral :: Num a => ReadPrec a
readIntegral = parens (lift (readS_to_P readsIntegral))

-- | Accepts up to 18 decimal digits, which cannot overflow an Int, after an optional minus sign.
readWholeIntegral :: Num a => String -> Maybe a
readWholeIntegral input = case input of
  '-' : rest -> fmap (\n -> negate (fromInt n)) (smallNatural 0 0 rest)
  _ -> fmap fromInt (smallNatural 0 0 input)

smallNatural :: Int -> Int -> String -> Maybe Int
smallNatural !count !n (c : rest)
  | isDigit c && count < 18 = smallNatural (count + 1) (n * 10 + ord c - ord '0') rest
smallNatural count n rest = if count > 0 && all isSpace rest then Just n else Nothing

readFloating :: RealFloat a => ReadPrec a
readFloating = parens (lexP >>= signed)
  where
    signed (Symbol "-") = fmap negate (readToken convert)
    signed token = maybe pfail pure (convert token)
    convert (Ident "NaN") = Just (0 / 0)
    convert (Ident "Infinity") = Just (1 / 0)
    convert (Number n) = Just (maybe (1 / 0) fromRational (numberToRangedRational (negate 400, 400) n))
    convert _ = Nothing

instance Read Int where
  readPrec = readIntegral
  readWhole input = readWholeIntegral input

instance Read Integer where
  readPrec = readIntegral
  readWhole input = readWholeIntegral input

instance Read Word where
  readPrec = readIntegral
  readWhole input = readWholeIntegral input

instance Read Double where
  readPrec = readFloating

instance Read Float where
  readPrec = readFloating

instance (Integral a, Read a) => Read (Ratio a) where
  readPrec = parens (prec 7 (liftA2 (%) readArgument (expectSymbol "%" *> readArgument)))

-- Structures

instance Read Char where
  readPrec = parens (readToken character)
    where
      character (Char c) = Just c
      character _ = Nothing
  readListPrec = parens (readToken text) +++ readListPrecDefault
    where
      text (String s) = Just s
      text _ = Nothing
  readList = readListDefault

instance Read Lexeme where
  readPrec = lexP

instance Read a => Read [a] where
  readPrec = readListPrec

instance Read () where
  readPrec = readTuple (pure ())

instance Read Bool where
  readPrec = readNamed [("False", False), ("True", True)]

instance Read Ordering where
  readPrec = readNamed [("LT", LT), ("EQ", EQ), ("GT", GT)]

instance Read a => Read (Maybe a) where
  readPrec = readAlternatives [Nothing <$ expectIdent "Nothing", readConstructor "Just" Just]

instance (Read a, Read b) => Read (Either a b) where
  readPrec = readAlternatives [readConstructor "Left" Left, readConstructor "Right" Right]

instance Read a => Read (NonEmpty a) where
  readPrec = parens (prec 5 (liftA2 (:|) readArgument (expectSymbol ":|" *> readArgument)))
