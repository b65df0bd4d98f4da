data T = T { a :: !Int, b :: Int }
x = T { b = 1 }

main :: IO ()
main = return ()
