class C a where c :: a -> String
instance C Integer where c _ = ""
x = c 1

main :: IO ()
main = return ()
