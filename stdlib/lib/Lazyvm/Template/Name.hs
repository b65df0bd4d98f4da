{-# LANGUAGE GHC2021 #-}
-- | The names of Template Haskell.
module Lazyvm.Template.Name where

import Data.Char (isAlpha, isAlphaNum, isUpper)
import Data.Data (Data)
import Data.List (intercalate)
import GHC.Generics (Generic)

newtype ModName = ModName String deriving (Eq, Ord, Show, Data, Generic)

newtype PkgName = PkgName String deriving (Eq, Ord, Show, Data, Generic)

newtype OccName = OccName String deriving (Eq, Ord, Show, Data, Generic)

data Module = Module PkgName ModName deriving (Eq, Ord, Show, Data, Generic)

data Name = Name OccName NameFlavour deriving (Eq, Data, Generic)

-- | How a name finds what it means: by spelling, by qualified spelling, as the binder that 'newName'
-- made, as a local variable around a splice, or as a top-level entity.
data NameFlavour = NameS | NameQ ModName | NameU !Uniq | NameL !Uniq | NameG NameSpace PkgName ModName
  deriving (Eq, Ord, Show, Data, Generic)

data NameSpace = VarName | DataName | TcClsName deriving (Eq, Ord, Show, Data, Generic)

type Uniq = Integer

type SumAlt = Int

type SumArity = Int

instance Ord Name where
  compare (Name a p) (Name b q) = compare p q <> compare a b

instance Show Name where
  show = showName

mkModName :: String -> ModName
mkModName = ModName

mkPkgName :: String -> PkgName
mkPkgName = PkgName

mkOccName :: String -> OccName
mkOccName = OccName

modString :: ModName -> String
modString (ModName text) = text

pkgString :: PkgName -> String
pkgString (PkgName text) = text

occString :: OccName -> String
occString (OccName text) = text

nameBase :: Name -> String
nameBase (Name base _) = occString base

nameModule, namePackage :: Name -> Maybe String
nameModule (Name _ (NameQ home)) = Just (modString home)
nameModule (Name _ (NameG _ _ home)) = Just (modString home)
nameModule _ = Nothing
namePackage (Name _ (NameG _ package _)) = Just (pkgString package)
namePackage _ = Nothing

nameSpace :: Name -> Maybe NameSpace
nameSpace (Name _ (NameG space _ _)) = Just space
nameSpace _ = Nothing

-- | A name as the source would spell it, perhaps with a qualifier.
mkName :: String -> Name
mkName = go []
  where
    go qualifiers text@(first : _)
      | isUpper first, (part, '.' : rest@(_ : _)) <- span inName text = go (part : qualifiers) rest
    go [] text = mkNameS text
    go qualifiers text = mkNameQ (intercalate "." (reverse qualifiers)) text
    inName c = isAlphaNum c || c == '_' || c == '\''

mkNameS :: String -> Name
mkNameS base = Name (OccName base) NameS

mkNameQ :: String -> String -> Name
mkNameQ home base = Name (OccName base) (NameQ (ModName home))

mkNameU, mkNameL :: String -> Uniq -> Name
mkNameU base = Name (OccName base) . NameU
mkNameL base = Name (OccName base) . NameL

mkNameG :: NameSpace -> String -> String -> String -> Name
mkNameG space package home base = Name (OccName base) (NameG space (PkgName package) (ModName home))

mkNameG_v, mkNameG_d, mkNameG_tc :: String -> String -> String -> Name
mkNameG_v = mkNameG VarName
mkNameG_d = mkNameG DataName
mkNameG_tc = mkNameG TcClsName

-- | Where a name is shown, which decides whether it gets parentheses or backquotes.
data NameIs = Alone | Applied | Infix

showName :: Name -> String
showName = showName' Alone

showName' :: NameIs -> Name -> String
showName' place (Name (OccName base) flavour) = case place of
  Applied | isOperator -> "(" ++ text ++ ")"
  Infix | not isOperator -> "`" ++ text ++ "`"
  _ -> text
  where
    text = case flavour of
      NameS -> base
      NameQ home -> modString home ++ "." ++ base
      NameG _ _ home -> modString home ++ "." ++ base
      NameU number -> base ++ "_" ++ show number
      NameL number -> base ++ "_" ++ show number
    isOperator = case nameBase (mkName base) of
      first : _ -> not (isAlpha first || first `elem` "_[]()")
      [] -> True

tupleDataName, tupleTypeName, unboxedTupleDataName, unboxedTupleTypeName :: Int -> Name
tupleDataName size = mk_tup_name size DataName True
tupleTypeName size = mk_tup_name size TcClsName True
unboxedTupleDataName size = mk_tup_name size DataName False
unboxedTupleTypeName size = mk_tup_name size TcClsName False

-- | The flag says whether the tuple is boxed.
mk_tup_name :: Int -> NameSpace -> Bool -> Name
mk_tup_name size space isBoxed = mkNameG space "ghc-prim" (if isBoxed then "GHC.Tuple.Prim" else "GHC.Prim") base
  where
    commas = replicate (size - 1) ','
    base | size /= 1 = if isBoxed then "(" ++ commas ++ ")" else "(#" ++ commas ++ "#)"
         | not isBoxed = "Solo#"
         | otherwise = if space == DataName then "MkSolo" else "Solo"

unboxedSumDataName :: SumAlt -> SumArity -> Name
unboxedSumDataName alternative arity
  | arity < 2 || alternative < 1 || alternative > arity =
      error ("unboxedSumDataName: there is no alternative " ++ show alternative ++ " of " ++ show arity)
  | otherwise = sumName DataName (replicate (alternative - 1) '|' ++ "_" ++ replicate (arity - alternative) '|')

unboxedSumTypeName :: SumArity -> Name
unboxedSumTypeName arity
  | arity < 2 = error ("unboxedSumTypeName: a sum has at least two alternatives, not " ++ show arity)
  | otherwise = sumName TcClsName (replicate (arity - 1) '|')

sumName :: NameSpace -> String -> Name
sumName space bars = mkNameG space "ghc-prim" "GHC.Prim" ("(#" ++ bars ++ "#)")

trueName, falseName, nothingName, justName, leftName, rightName, nonemptyName, oneName, manyName :: Name
trueName = mkNameG_d "ghc-prim" "GHC.Types" "True"
falseName = mkNameG_d "ghc-prim" "GHC.Types" "False"
nothingName = mkNameG_d "base" "GHC.Maybe" "Nothing"
justName = mkNameG_d "base" "GHC.Maybe" "Just"
leftName = mkNameG_d "base" "Data.Either" "Left"
rightName = mkNameG_d "base" "Data.Either" "Right"
nonemptyName = mkNameG_d "base" "GHC.Base" ":|"
oneName = mkNameG_d "ghc-prim" "GHC.Types" "One"
manyName = mkNameG_d "ghc-prim" "GHC.Types" "Many"
