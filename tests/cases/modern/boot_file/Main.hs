import A
import B
main = print (isEven 10, describe (Node [Leaf 1]), size (Node [Leaf 1, Leaf 2]), Leaf 3)
