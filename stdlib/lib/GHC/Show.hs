-- | The Show class, and parts for its instances.
module GHC.Show
  ( Show (..), ShowS, shows, showChar, showString, showParen, showList__, showSpace, showCommaSpace, showSignedInt
  , showLitChar, showLitString, showMultiLineString, protectEsc, intToDigit, appPrec, appPrec1, asciiTab
  ) where

import Lazyvm.Char (intToDigit)
import Lazyvm.Show

appPrec, appPrec1 :: Int
appPrec = 10
appPrec1 = 11

showList__ :: (a -> ShowS) -> [a] -> ShowS
showList__ = showListWith

showSpace, showCommaSpace :: ShowS
showSpace = showChar ' '
showCommaSpace = showString ", "

showSignedInt :: Int -> Int -> ShowS
showSignedInt = showsPrec

asciiTab :: [String]
asciiTab = controlNames

-- | Puts an empty escape between a text and a next character that passes the test.
protectEsc :: (Char -> Bool) -> ShowS -> ShowS
protectEsc isConfusing text rest = text (if any isConfusing (take 1 rest) then "\\&" ++ rest else rest)

-- | The lines of a literal with a gap after each newline but a final one.
showMultiLineString :: String -> [String]
showMultiLineString = from '"'
  where
    from opening text = case break (== '\n') text of
      (line, _ : rest@(_ : _)) -> (opening : showLitString line "\\n\\") : from '\\' rest
      _ -> [opening : showLitString text "\""]
