f :: Show a => Int
f = 3

main :: IO ()
main = return ()
