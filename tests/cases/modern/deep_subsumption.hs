{-# LANGUAGE Haskell2010, RankNTypes #-}

late :: Int -> forall a. Show a => a -> String
late n x = concat (replicate n (show x))

early :: (forall a. Show a => Int -> a -> String) -> String
early f = f 2 'x' ++ f 1 True

narrow :: ((forall a. a -> a) -> Int) -> Int
narrow f = f id

plain :: (Int -> Int) -> Int
plain f = f 1

main :: IO ()
main = print (early late, narrow plain)
