-- A module that uses inferred polymorphic recursion needs no pragma.
import Nested

main :: IO ()
main = print (layers (Layer 'a' (Layer "bc" End)), keep 1.5, keep ())
