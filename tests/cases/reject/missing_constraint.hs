f :: a -> String
f x = show x

main :: IO ()
main = return ()
