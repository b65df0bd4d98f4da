type P a = (a, a)
data W f = W (f Int)
x :: W P
x = undefined

main :: IO ()
main = return ()
