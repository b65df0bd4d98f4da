{-# LANGUAGE DataKinds, DeriveAnyClass, DerivingVia, TypeFamilies #-}
import Control.DeepSeq
import Data.Data
import Data.Dynamic
import qualified Data.Map as Map
import GHC.Generics
import qualified Type.Reflection as R

data T a = A | B a Int | a :% a | C {left :: !Bool, right :: [T a]} | D
  deriving (Show, Functor, Generic, Generic1, Data, NFData)
infixr 4 :%

data Pair a = Pair a a deriving stock (Show, Generic1) deriving (Functor, Applicative) via Generically1 Pair
newtype W = W Int deriving (Generic)
data Empty deriving (Generic)

class Names f where names :: f p -> [String]
instance (Datatype d, Names f) => Names (D1 d f) where
  names m = [datatypeName m, moduleName m, packageName m, show (isNewtype m)] ++ names (unM1 m)
instance (Constructor c, Names f) => Names (C1 c f) where
  names m = [conName m, show (conFixity m), show (conIsRecord m)] ++ names (unM1 m)
instance Selector s => Names (S1 s f) where names m = [selName m, show (selSourceStrictness m)]
instance (Names f, Names g) => Names (f :+: g) where { names (L1 a) = "L" : names a; names (R1 a) = "R" : names a }
instance (Names f, Names g) => Names (f :*: g) where names (a :*: b) = names a ++ names b
instance Names U1 where names _ = []

describe :: R.TypeRep a -> String
describe (R.Fun a b) = "from " ++ describe a ++ " to " ++ describe b
describe (R.App f x) = describe f ++ " of " ++ describe x
describe rep = show rep

main :: IO ()
main = do
  mapM_ (print . names . from) [A, B 'x' 1, 'a' :% 'b', C True [], D]
  print (names (from (W 1)), from (Just 'x'), to (from (1, 'a')) :: (Int, Char))
  print (to1 (fmap succ (from1 (C True ['a' :% 'b']))) :: T Char)
  print (Pair succ pred <*> pure 'm', force (C False [B 'a' 2]))
  print (gmapQ toConstr (B 'x' 1), dataTypeName (dataTypeOf (A :: T Int)), map constrIndex (dataTypeConstrs (dataTypeOf (A :: T ()))))
  print (toConstr ('a' :% 'b'), toConstr [()], toConstr ((), 'a'), toConstr (Map.singleton 'a' 'b'), toConstr (1.5 :: Double))
  print (fmap fromConstr (readConstr (dataTypeOf (A :: T Int)) "D") :: Maybe (T Int))
  print (fromDynamic (toDyn not `dynApp` toDyn True) :: Maybe Bool, toDyn 'x')
  putStrLn (describe (R.typeRep @(Maybe Int -> Either Bool Char)))
