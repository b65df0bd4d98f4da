{-# LANGUAGE RankNTypes #-}

f :: Int -> forall a. a -> a
f _ x = x
g :: (forall a. Int -> a -> a) -> Int
g _ = 1
h = g f

main :: IO ()
main = return ()
