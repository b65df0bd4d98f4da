-- | The class that lets an instance of @NFData@ leave out its method.
--
-- It can be derived, but it has no representation: that would need type families.
module GHC.Generics (Generic) where

class Generic a
