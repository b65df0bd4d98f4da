{-# LANGUAGE DefaultSignatures #-}

class C a where
  c :: a -> String
  default c :: Show a => a -> String
  c = show
data T = T
instance C Int
instance C T

main :: IO ()
main = return ()
