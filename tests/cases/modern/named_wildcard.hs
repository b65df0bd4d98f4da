{-# LANGUAGE PartialTypeSignatures #-}

negated :: _same -> _same
negated x = not x

main :: IO ()
main = print (negated True)
