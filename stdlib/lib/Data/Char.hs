-- | Characters.
module Data.Char
  ( Char, isControl, isSpace, isLower, isUpper, isAlpha, isAlphaNum, isPrint, isDigit, isOctDigit, isHexDigit
  , isLetter, isMark, isNumber, isPunctuation, isSymbol, isSeparator
  , isAscii, isLatin1, isAsciiUpper, isAsciiLower, GeneralCategory (..), generalCategory
  , toUpper, toLower, toTitle, digitToInt, intToDigit, ord, chr, showLitChar, lexLitChar, readLitChar
  , {-# YIELDING #-}, isUpperCase, isLowerCase
  ) where

import Lazyvm.Base (ord, tagToCon)
import Lazyvm.Char
import Lazyvm.Ix (Ix)
import Lazyvm.Read.Scan (lexLitChar, readLitChar)
import Lazyvm.Show (showLitChar)

-- | In the order of 'categoryNumber'.
data GeneralCategory
  = UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
  | NonSpacingMark | SpacingCombiningMark | EnclosingMark
  | DecimalNumber | LetterNumber | OtherNumber
  | ConnectorPunctuation | DashPunctuation | OpenPunctuation | ClosePunctuation
  | InitialQuote | FinalQuote | OtherPunctuation
  | MathSymbol | CurrencySymbol | ModifierSymbol | OtherSymbol
  | Space | LineSeparator | ParagraphSeparator
  | Control | Format | Surrogate | PrivateUse | NotAssigned
  deriving (Eq, Ord, Enum, Bounded, Ix, Read, Show)

generalCategory :: Char -> GeneralCategory
generalCategory c = tagToCon (categoryNumber c)

isLetter :: Char -> Bool
isLetter c = isAlpha c

-- | Unicode's properties Uppercase and Lowercase, which add some ranges to a category.
isUpperCase, isLowerCase :: Char -> Bool
isUpperCase c = generalCategory c == UppercaseLetter || inRanges c
  "\x2160\x216F\x24B6\x24CF\x1F130\x1F149\x1F150\x1F169\x1F170\x1F189"
isLowerCase c = generalCategory c == LowercaseLetter || inRanges c
  "\xAA\xAA\xBA\xBA\x2B0\x2B8\x2C0\x2C1\x2E0\x2E4\x345\x345\x37A\x37A\x10FC\x10FC\x1D2C\x1D6A\x1D78\x1D78\x1D9B\x1DBF\
  \\x2071\x2071\x207F\x207F\x2090\x209C\x2170\x217F\x24D0\x24E9\x2C7C\x2C7D\xA69C\xA69D\xA770\xA770\xA7F2\xA7F4\
  \\xA7F8\xA7F9\xAB5C\xAB5F\xAB69\xAB69\x10780\x10780\x10783\x10785\x10787\x107B0\x107B2\x107BA\x1E030\x1E06D"

-- | The string has the first and the last of each range, in order.
inRanges :: Char -> String -> Bool
inRanges c (low : high : rest) = c >= low && (c <= high || inRanges c rest)
inRanges _ _ = False
