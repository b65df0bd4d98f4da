{-# LANGUAGE BangPatterns, CPP #-}
-- | Reading numbers from the front of a lazy text.
module Data.Text.Lazy.Read (Reader, decimal, hexadecimal, signed, rational, double) where

import qualified Data.Text.Lazy as T
#include "../../../Lazyvm/Text/Read.inc"
