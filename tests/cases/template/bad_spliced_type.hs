{-# LANGUAGE TemplateHaskell #-}
main :: IO ()
main = putStrLn
  $([| not 'c' |])
