{-# LANGUAGE BangPatterns, CPP #-}
-- | Reading numbers from the front of a strict text.
module Data.Text.Read (Reader, decimal, hexadecimal, signed, rational, double) where

import qualified Data.Text as T
#include "../../Lazyvm/Text/Read.inc"
