{-# LANGUAGE ImplicitParams #-}
main :: IO ()
main = putStrLn ?name
