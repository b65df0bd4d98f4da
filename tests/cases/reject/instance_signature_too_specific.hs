{-# LANGUAGE InstanceSigs #-}

data T a = T a
instance Functor T where
  fmap :: (a -> a) -> T a -> T a
  fmap f (T x) = T (f x)

main :: IO ()
main = return ()
