{-# LANGUAGE ConstraintKinds, GADTs, RankNTypes #-}
-- A context that is a type variable gives its superclasses, once the result has fixed it.

data Dict c = c => Dict

newtype Entails a b = Sub (a => Dict b)

weaken :: Entails (Ord a) (Eq a)
weaken = Sub Dict

same :: forall a. Ord a => Entails (Ord a) (Eq a) -> a -> a -> Bool
same (Sub Dict) = (==)

main :: IO ()
main = print (same weaken 'a' 'a')
