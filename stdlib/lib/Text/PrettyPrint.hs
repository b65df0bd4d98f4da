-- | The stable part of Text.PrettyPrint.HughesPJ.
module Text.PrettyPrint (module Text.PrettyPrint.HughesPJ) where

import Text.PrettyPrint.HughesPJ hiding
  ( first, reduceDoc, maybeBraces, maybeBrackets, maybeDoubleQuotes, maybeParens, maybeQuotes, txtPrinter )
