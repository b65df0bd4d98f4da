{-# LANGUAGE FlexibleInstances, GADTs, RankNTypes, TaggedRecords #-}
-- Records in classes and in datatypes.
import Data.Coerce
import Data.List
import qualified Data.Map as Map
import Data.Typeable

type Named r = Rec (name :: String | r)

data Tree a = Leaf | Node (Rec (left :: Tree a, value :: a, right :: Tree a)) deriving (Eq, Ord, Show)

newtype Age = Age Int deriving Show

data Someone = forall r. Someone (Named r)

data Has r where
  Size :: Has (size :: Int)
  Weight :: Has (weight :: Int, unit :: String)

class Describe a where
  describe :: a -> String

instance Describe (Rec (name :: String | r)) where
  describe r = "named " ++ #name r

measure :: Has r -> Rec r -> Int
measure Size r = #size r
measure Weight r = #weight r + length (#unit r)

both :: (forall r. Named r -> a) -> (a, a)
both f = (f (name = "one"), f (name = "two", extra = ()))

labelled r = show (label = "l" | r)

main :: IO ()
main = do
  print ((a = 1, b = 'x') == (b = 'x', a = 1), (a = 1, b = undefined :: Int) == (a = 2, b = 0))
  print (sort [(z = 1, a = 2), (z = 2, a = 1), (z = 1, a = 1)], compare (|) (|), (a = 'a') < (a = 'b'))
  print (Just (n = -1, m = Just (-2.5)), [(type = "t", in = ())])
  print (Map.toList (Map.fromListWith (+) [((x = i `mod` 2, y = 'c'), i) | i <- [1 .. 5]]))
  let tree = Node (left = Leaf, value = 'v', right = Node (value = 'w', left = Leaf, right = Leaf))
  print (tree, tree > Leaf, tree == tree)
  print [#name r | Someone r <- [Someone (name = "p"), Someone (age = 1, name = "q")]]
  putStrLn (describe (age = (), name = "d", zip = ()))
  print (measure Size (size = 1), measure Weight (unit = "kg", weight = 5), both #name)
  putStrLn (labelled (label = (), other = 1))
  print (coerce (b = 1 :: Int, a = 'a') :: Rec (a :: Char, b :: Age))
  print (cast (b = 'b' | (a = True, b = ())) :: Maybe (Rec (b :: Char, a :: Bool)))
  print (cast (a = True) :: Maybe (Rec (b :: Bool)))
