{-# LANGUAGE NoImplicitPrelude #-}
-- | Values from text.
module Text.Read
  ( Read (readsPrec, readList, readPrec, readListPrec), ReadS, reads, read, readParen, lex
  , module Text.ParserCombinators.ReadPrec, Lexeme (..), lexP, parens
  , readListDefault, readListPrecDefault, readEither, readMaybe
  ) where

import Lazyvm.Read
import Lazyvm.Read.Scan (Lexeme (..))
import Text.ParserCombinators.ReadPrec
