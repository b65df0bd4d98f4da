-- | Floating-point numbers as text.
module Data.Text.Lazy.Builder.RealFloat (FPFormat (..), realFloat, formatRealFloat) where

import Data.Text.Lazy.Builder
import Numeric (showEFloat, showFFloat)

data FPFormat = Exponent | Fixed | Generic
  deriving (Bounded, Enum, Read, Show)

realFloat :: RealFloat a => a -> Builder
realFloat x = formatRealFloat Generic Nothing x

formatRealFloat :: RealFloat a => FPFormat -> Maybe Int -> a -> Builder
formatRealFloat format digits x = fromString (case format of
  Fixed -> showFFloat digits x ""
  Generic | x == 0 || abs x >= 0.1 && abs x < 1e7 -> showFFloat digits x ""
  _ -> showEFloat (fmap (max 1) digits) x "")
