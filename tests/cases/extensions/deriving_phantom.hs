{-# LANGUAGE DeriveTraversable #-}
-- If no field holds the parameter, a derived fold or traversal does not force the value.
import Data.Maybe (isJust)

data Tag a = Tag !Word | None deriving (Show, Functor, Foldable, Traversable)

main :: IO ()
main = do
  let bottom = Tag undefined :: Tag Int
  print (foldr (+) 4 bottom, length bottom, null bottom, isJust (traverse Just bottom))
  print (traverse Just (Tag 3 :: Tag Int), fmap not None)
