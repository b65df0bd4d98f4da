-- | Numbers as strings of bits.
module GHC.Bits
  (Bits (..), FiniteBits (..), bitDefault, testBitDefault, popCountDefault, toIntegralSized) where

import Data.Bits
