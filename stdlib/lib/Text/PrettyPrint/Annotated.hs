-- | The stable part of Text.PrettyPrint.Annotated.HughesPJ.
module Text.PrettyPrint.Annotated (module Text.PrettyPrint.Annotated.HughesPJ) where

import Text.PrettyPrint.Annotated.HughesPJ hiding
  ( AnnotDetails (..), first, reduceDoc, renderDecorated, renderDecoratedM
  , maybeBraces, maybeBrackets, maybeDoubleQuotes, maybeParens, maybeQuotes )
