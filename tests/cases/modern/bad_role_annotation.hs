{-# LANGUAGE RoleAnnotations #-}
type role T phantom
data T a = T a
main = pure ()
