-- Without optimisation, the accumulator is a chain of thunks as long as the loop.
total :: Int -> Int -> Int
total sofar 0 = sofar
total sofar n = total (sofar + n) (n - 1)

main :: IO ()
main = putStrLn "working" >> print (total 0 3000000)
