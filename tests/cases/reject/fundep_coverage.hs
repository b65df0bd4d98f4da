{-# LANGUAGE FunctionalDependencies, FlexibleInstances #-}

class C a b | a -> b
instance C Int b

main :: IO ()
main = return ()
