-- | The classes of enumerations, and parts for their instances.
module GHC.Enum
  (Bounded (..), Enum (..), boundedEnumFrom, boundedEnumFromThen, toEnumError, fromEnumError, succError, predError) where

import Lazyvm.Enum

toEnumError :: Show a => String -> Int -> (a, a) -> b
toEnumError = errorToEnum

fromEnumError :: Show a => String -> a -> b
fromEnumError = errorFromEnum

succError, predError :: String -> a
succError = errorPastBound "" "succ"
predError = errorPastBound "" "pred"
