{-# LANGUAGE DeriveAnyClass, DeriveGeneric #-}
-- The default rnf of a Generic type reaches every field.
import Control.DeepSeq
import Control.Exception
import GHC.Generics (Generic)

data Tree a = Leaf | Node (Tree a) a (Tree a) deriving (Generic, NFData)

data Item = Item { counts :: [Int] } | Blank deriving Generic

instance NFData Item

newtype Items = Items [Item] deriving (Generic, NFData)

report :: NFData a => a -> IO ()
report value = (evaluate (rnf value) >> putStrLn "defined") `catch` \(ErrorCall text) -> putStrLn text

main :: IO ()
main = do
  report (Node Leaf "a" Leaf)
  report (Node Leaf "a" (Node Leaf ['b', error "in a tree"] Leaf))
  report (Items [Blank, Item [error "in an item"]])
