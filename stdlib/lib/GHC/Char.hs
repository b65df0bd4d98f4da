-- | Characters.
module GHC.Char (chr, eqChar, neChar) where

import Lazyvm.Char (chr)

eqChar, neChar :: Char -> Char -> Bool
eqChar = (==)
neChar = (/=)
