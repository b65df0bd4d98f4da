{-# LANGUAGE TemplateHaskell, GADTs, TypeFamilies, FunctionalDependencies #-}
-- What a splice can learn of earlier declarations and of imports.
import Ask
import Data.List (sort)
import Language.Haskell.TH

data Tree a = Leaf | Node { value :: !a, children :: [Tree a] } | a :+ Int
newtype Wrap f a = Wrap (f (a, Bool) -> Int)
data Some = forall b. Show b => Some b
data Term a where Number :: Int -> Term Int
type Pair a = (a, a)
infixr 5 :+

class Eq a => Sized a where size :: a -> Int
instance Sized Bool where size _ = 1
instance Sized a => Sized [a] where size = sum . map size

data family Vector a
data instance Vector Bool = Bits Integer | Empty

twice :: Num a => a -> a
twice x = x + $([| x |])

inferred = not

same x y = fmap (== x) y

return []

main :: IO ()
main = mapM_ putStrLn
  [ $(shown (reify ''Tree)), $(printed (reify ''Wrap)), $(shown (reify ''Some)), $(shown (reify ''Pair))
  , $(printed (reify ''Term >>= \(TyConI (DataD _ _ _ _ constructors _)) -> pure constructors))
  , $(shown (reify 'Node)), $(shown (reify 'value)), $(printed (reify 'size)), $(printed (reify ''Maybe))
  , $(shown (reify 'twice)), $(shown (reifyType 'inferred)), $(shown (reifyType ''Tree))
  , $(shown (reifyType 'same >>= \(ForallT binders _ _) -> pure (sort [kind | KindedTV _ _ kind <- binders])))
  , $(printed (reifyInstances ''Sized [AppT ListT (ConT ''Bool)])), $(printed (reifyInstances ''Vector [ConT ''Bool]))
  , $(shown (mapM (isInstance ''Show . pure . ConT) [''Int, ''String, ''Some]))
  , $(shown (mapM reifyFixity ['(:+), '(+), 'twice])), $(shown (reifyRoles ''Tree)), $(shown (reifyConStrictness 'Node))
  , $(shown (mapM lookupTypeName ["Tree", "Prelude.Maybe", "Absent"]))
  ]
