import Data.Coerce
import Data.Ord
import Data.Set
f :: Set Int -> Set (Down Int)
f = coerce
main = pure ()
