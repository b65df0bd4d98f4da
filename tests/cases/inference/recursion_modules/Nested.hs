{-# LANGUAGE InferPolyRec #-}
module Nested (Nested (..), layers, keep) where

data Nested a = End | Layer a (Nested [a])

layers End = []
layers (Layer x rest) = show x : layers rest

keep x = const x (keep 'a', keep True)
