-- | Changes of case that may turn one character into several. Those of polytonic Greek and the
-- Armenian ligatures are left at their simple mappings.
module Lazyvm.Text.Case (upper, lower, folded, titled) where

import Data.Char

upper, lower, folded :: Char -> String
upper c = case c of
  'ß' -> "SS"
  'ŉ' -> "\x2BCN"
  'ǰ' -> "J\x30C"
  'ΐ' -> "\x399\x308\x301"
  'ΰ' -> "\x3A5\x308\x301"
  'և' -> "\x535\x552"
  _ | c >= '\x1E96' && c <= '\x1E9A' -> ["H\x331", "T\x308", "W\x30A", "Y\x30A", "A\x2BE"] !! (ord c - 0x1E96)
    | c >= '\xFB00' && c <= '\xFB06' -> words "FF FI FL FFI FFL ST ST" !! (ord c - 0xFB00)
    | otherwise -> [toUpper c]
lower c = if c == 'İ' then "i\x307" else [toLower c]
folded c = if c == 'ı' then [c] else lower c >>= upper >>= lower

-- | Gives the first letter of each word its title case, and the others their lower case.
titled :: String -> String
titled = go False
  where
    go _ [] = []
    go inWord (c : rest)
      | isLetter c = (if inWord then lower c else title c) ++ go True rest
      | otherwise = c : go (inWord && not (isSpace c)) rest
    title c = case upper c of
      first : others@(_ : _) | c /= 'ŉ' -> first : map toLower others
      [_] -> [toTitle c]
      several -> several
