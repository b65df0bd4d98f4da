{-# LANGUAGE DuplicateRecordFields, OverloadedRecordDot #-}
import Shapes (Box (..), Circle (Circle, size), size)

main :: IO ()
main = print ((Circle 1).size, (Box {size = 'a', open = True}) {open = False}, size)
