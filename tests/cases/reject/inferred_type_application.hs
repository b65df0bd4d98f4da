{-# LANGUAGE TypeApplications #-}

f x = x
y = f @Int 3

main :: IO ()
main = return ()
