{-# LANGUAGE DuplicateRecordFields, NoFieldSelectors #-}
module Shapes where

data Circle = Circle {size :: Int}
data Box = Box {size :: Char, open :: Bool} deriving Show

size :: String
size = "a variable"
