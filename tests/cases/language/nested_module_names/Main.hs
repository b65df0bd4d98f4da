-- A and A.B each make a private copy from the same definition of A.B, and the two stay apart.
import A
import A.B

main :: IO ()
main = print (doubled [1, 2], halved [3])
