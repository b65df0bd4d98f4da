{-# LANGUAGE UndecidableInstances #-}
-- A superclass comes from the context itself, and not round a circle of dictionaries.
class Base a where
  base :: a -> Int

class Base a => Middle a

class Middle a => Top a

instance {-# OVERLAPPABLE #-} (Top a, Base a) => Middle a

instance Base () where
  base _ = 7

instance Top ()

use :: Top a => a -> Int
use = base
{-# NOINLINE use #-}

main :: IO ()
main = print (use ())
