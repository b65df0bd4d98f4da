{-# LANGUAGE DuplicateRecordFields #-}
data A = A {x :: Int}
data B = B {x :: Int}
main = print (x (A 1))
