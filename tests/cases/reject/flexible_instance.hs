{-# LANGUAGE Haskell2010 #-}
class C a
instance C [Int]

main :: IO ()
main = return ()
