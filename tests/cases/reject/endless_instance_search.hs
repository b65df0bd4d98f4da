{-# LANGUAGE FlexibleContexts, FlexibleInstances, UndecidableInstances #-}

class C a where c :: a -> Int
instance C [[a]] => C [a] where c _ = 1
x = c "a"

main :: IO ()
main = return ()
