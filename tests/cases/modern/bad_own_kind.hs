{-# LANGUAGE DataKinds #-}
data W (f :: W a) = W
main = pure ()
