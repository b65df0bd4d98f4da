type A = [B]
type B = Maybe A

main :: IO ()
main = return ()
