{-# LANGUAGE TaggedRecords #-}
-- Nothing here sees the shapes that Main passes.
module Shapes where

type Sized r = Rec (width :: Int, height :: Int | r)

unit :: Sized ()
unit = (width = 1, height = 1)

area :: Sized r -> Int
area r = #width r * #height r

double :: Sized r -> Sized r
double r = (width = 2 * #width r | r)

paint :: a -> Rec r -> Rec (colour :: a | r)
paint colour r = (colour = colour | r)

strip :: Rec (colour :: a | r) -> (a, Rec (colour :: - | r))
strip (colour = colour | rest) = (colour, rest)

unitArea :: Int
unitArea = area (double unit)
