-- | The class of numbers, and the functions on integers of any size.
module GHC.Num
  (Num ((+), (-), (*), negate, abs, signum, fromInteger), subtract, module GHC.Num.Integer, module GHC.Num.Natural) where

import GHC.Num.Integer
import GHC.Num.Natural
