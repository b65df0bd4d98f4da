-- | The classes and cases of characters.
module GHC.Unicode (module Data.Char) where

import Data.Char hiding (Char, chr, digitToInt, intToDigit, isLetter, isMark, isNumber, isSeparator, lexLitChar, ord, readLitChar, showLitChar)
