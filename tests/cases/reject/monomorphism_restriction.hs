f = show
x = f 1
y = f True

main :: IO ()
main = return ()
