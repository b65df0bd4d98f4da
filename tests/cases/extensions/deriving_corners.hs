{-# LANGUAGE DeriveTraversable, EmptyDataDeriving #-}
-- Derived instances where their rules are easiest to get wrong.
module Main (main) where

import Control.Exception (ErrorCall (..), catch, evaluate)
import Data.Ix

infixr 5 :+
infix 4 `Near`

data Shape
  = Dot
  | (:/)
  | Int :+ Shape
  | Int `Near` Int
  | (:*) Int Int
  | Box {side :: Int, (%%) :: Maybe Int}
  | Bare {}
  deriving (Eq, Ord, Show, Read)

data Colour = Red | Green | Blue deriving (Eq, Ord, Show, Enum, Bounded, Ix)

data Cell = Cell Colour Bool Colour deriving (Eq, Ord, Show, Bounded, Ix)

data Point = Point Double Double deriving (Eq, Ord)

data Void deriving (Eq, Ord, Show, Read)

data Tree a = Leaf Int | Node a [(Int, Maybe a, a)] (Tree a)
  deriving (Show, Functor, Foldable, Traversable)

newtype Cont r a = Cont ((a -> r) -> r) deriving (Functor)

shapes :: [Shape]
shapes = [Dot, (:/), (-1) :+ 2 :+ Dot, 1 `Near` (-2), (:*) 1 (-2), Box (-1) (Just (-2)), Bare]

tree :: Tree Int
tree = Node 1 [(0, Just 2, 3), (0, Nothing, 4)] (Node 5 [] (Leaf 0))

failure :: Colour -> IO ()
failure colour = (evaluate colour >>= print) `catch` \(ErrorCall message) -> putStrLn message

main :: IO ()
main = do
  mapM_ (\shape -> putStrLn (unwords [showsPrec d shape "" | d <- [4, 5, 6, 10, 11]])) shapes
  print (read (show (map Just shapes)) == map Just shapes)
  print (reads "Just Box {side = 1, (%%) = Nothing}" :: [(Maybe Shape, String)])
  print (reads "1 :+ 2 :+ Dot" :: [(Shape, String)])
  print (reads "x" :: [(Void, String)])
  print [compare a b | a <- take 3 shapes, b <- take 4 shapes]
  let nan = Point 0 (0 / 0)
  print (nan == nan, nan < nan, nan <= nan, nan > nan, nan >= nan, compare nan nan)
  print ([Green ..], [Blue, Green ..], [Red, Blue ..], [minBound, maxBound :: Cell])
  mapM_ failure [succ Red, succ Blue, pred Red, toEnum 3]
  let bounds = (Cell Green False Red, Cell Blue True Green)
  print (range bounds)
  print (map (index bounds) (range bounds), inRange bounds minBound)
  print (fmap negate tree)
  print (foldr (:) [] tree, foldMap show tree, sum tree)
  traverse (\n -> print n >> pure (even n)) tree >>= print
  case fmap (+ 1) (Cont ($ 41)) of Cont run -> putStrLn (run (show :: Int -> String))
