-- A dictionary that is needed to build itself.
{-# LANGUAGE FlexibleContexts, StandaloneDeriving, UndecidableInstances #-}
newtype Fix f = Fix (f (Fix f))
data Cell a r = End | Cell a r deriving (Eq, Ord, Show)

deriving instance Show (f (Fix f)) => Show (Fix f)
deriving instance Eq (f (Fix f)) => Eq (Fix f)
deriving instance Ord (f (Fix f)) => Ord (Fix f)

fromList :: [a] -> Fix (Cell a)
fromList = foldr (\x rest -> Fix (Cell x rest)) (Fix End)

larger :: (Ord a, Show a) => [a] -> [a] -> String
larger xs ys = show (max (fromList xs) (fromList ys))

main :: IO ()
main = do
  print (Fix (Just (Fix (Just (Fix Nothing)))))
  print (fromList "ab" == fromList "ab", fromList [1, 2] < fromList [1, 1, 5 :: Int])
  putStrLn (larger "abc" "abd")
