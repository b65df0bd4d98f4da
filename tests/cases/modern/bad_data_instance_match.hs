{-# LANGUAGE TypeFamilies #-}
data family D a
data instance D Int = I
f :: D a -> ()
f I = ()
main = pure ()
