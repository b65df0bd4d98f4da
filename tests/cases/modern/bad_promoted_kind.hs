{-# LANGUAGE DataKinds #-}
data V (n :: Bool) = V
x :: V 'Nothing
x = V
main = pure ()
