-- | The Read class, and parts for its instances.
module GHC.Read
  ( Read (readsPrec, readList, readPrec, readListPrec), ReadS, lex, lexLitChar, readLitChar, lexDigits
  , lexP, expectP, paren, parens, list, choose, readParen, readListDefault, readListPrecDefault
  , readNumber, readField, readFieldHash, readSymField
  ) where

import Lazyvm.Read
import Lazyvm.Read.Scan (Lexeme (..), lexLitChar, readLitChar)
import Text.ParserCombinators.ReadPrec

paren :: ReadPrec a -> ReadPrec a
paren = parenthesised

list :: ReadPrec a -> ReadPrec [a]
list = readListOf

-- | Goes on with the parser that the next name or operator stands for.
choose :: [(String, ReadPrec a)] -> ReadPrec a
choose table = lexP >>= \token -> choice [parser | (name, parser) <- table, token == Ident name || token == Symbol name]

readNumber :: Num a => (Lexeme -> ReadPrec a) -> ReadPrec a
readNumber convert = parens (lexP >>= \token -> if token == Symbol "-" then prec 6 (negate <$> (lexP >>= convert)) else convert token)

readField, readFieldHash, readSymField :: String -> ReadPrec a -> ReadPrec a
readField name value = expectIdent name *> expectPunc "=" *> value
readFieldHash name value = expectIdent name *> expectSymbol "#" *> expectPunc "=" *> value
readSymField name value = expectPunc "(" *> expectSymbol name *> expectPunc ")" *> expectPunc "=" *> value
