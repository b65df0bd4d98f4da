{-# LANGUAGE DataKinds, DuplicateRecordFields, NamedFieldPuns, OverloadedLabels, OverloadedRecordDot, RecordWildCards #-}
import GHC.OverloadedLabels
import GHC.Records

data Person = Person {name :: String, age :: Int} deriving (Show, Read)
data Pet a = Pet {name :: String, owner :: a} deriving Show

instance HasField "greeting" Person String where getField p = "Hi " ++ p.name
instance HasField x r a => IsLabel x (r -> a) where fromLabel = getField @x

named :: HasField "name" r String => r -> Int
named r = length r.name

rename :: Person -> Person
rename p = p {name = "New"}

main :: IO ()
main = do
  let ann = Person {name = "Ann", age = 3}
      rex = let name = "Rex"; owner = ann in Pet {..}
  print (rex, rex.owner.greeting, named ann + named rex, age ann)
  print (rename ann, rex {name = "Max", owner = ()}, (ann :: Person) {name = "B"})
  print (case rex of Pet {name} -> name, (#age ann :: Int), read (show ann) :: Person)
