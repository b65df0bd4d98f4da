-- | The characters that Haskell's names start with.
module GHC.Lexeme
  ( startsVarSym, startsVarId, startsConSym, startsConId, startsVarSymASCII, isVarSymChar, okSymChar
  ) where

import Data.Char

startsVarSym, startsVarId, startsConSym, startsConId, startsVarSymASCII, isVarSymChar, okSymChar :: Char -> Bool
startsVarSym c = okSymChar c && c /= ':'
startsVarId c = c == '_' || generalCategory c `elem` [LowercaseLetter, OtherLetter]
startsConSym = (== ':')
startsConId c = isUpper c || c == '('
startsVarSymASCII c = isAscii c && startsVarSym c
isVarSymChar = okSymChar
okSymChar c = c `notElem` "(),;[]`{}_\"'" && (isSymbol c || generalCategory c `elem` marks)
  where marks = [ConnectorPunctuation, DashPunctuation, OtherPunctuation]
