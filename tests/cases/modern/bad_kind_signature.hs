import Data.Kind
type T :: Type -> Type
data T f = T (f Int)
main = pure ()
