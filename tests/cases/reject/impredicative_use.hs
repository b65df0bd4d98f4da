{-# LANGUAGE RankNTypes #-}

f :: (forall a. a -> a) -> Int
f g = g 1
h = map f

main :: IO ()
main = return ()
