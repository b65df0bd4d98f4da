{-# LANGUAGE GADTs #-}

f :: Int -> (Int, Bool)
f x = let g y = const y x in (g 1, g True)

main :: IO ()
main = return ()
