{-# LANGUAGE BangPatterns, NoImplicitPrelude, PolyKinds, ScopedTypeVariables #-}
-- | Types as values. The compiler makes every Typeable instance, from 'conTypeRep' and its like.
module Lazyvm.Typeable
  ( Typeable (..), TypeRepOf (..), TypeRep, SomeTypeRep (..), TyCon (..), tyConModule, tyConPackage
  , conTypeRep, appTypeRep, numberTypeRep, stringTypeRep, charTypeRep
  , typeOf, typeRep, cast, splitTyConApp, withoutKinds
  ) where

import Lazyvm.Base
import Lazyvm.List
import Lazyvm.Show

-- | The hash is of the name, and lets a failing cast fail at once.
data TyCon = TyCon { tyConName, tyConHome :: String, tyConHash :: Int } deriving Ord

-- | Equal names are nearly always one object.
instance Eq TyCon where
  x == y = tyConHash x == tyConHash y && same (tyConName x) (tyConName y) && same (tyConHome x) (tyConHome y)
    where same a b = sameObject a b || a == b

-- | The home of a type is @package:Module@, or else only the module. An executable's package has a slash.
tyConModule, tyConPackage :: TyCon -> String
tyConModule con = reverse (takeWhile (/= ':') (reverse (tyConHome con)))
tyConPackage con = case break (== ':') (tyConHome con) of
  (package, _ : _) | '/' `notElem` package -> package
  (home, []) | take 7 home == "Lazyvm." -> "base"
  _ -> "main"

data SomeTypeRep = ConRep TyCon | AppRep TypeRep TypeRep deriving (Eq, Ord)

type TypeRep = SomeTypeRep

newtype TypeRepOf a = TypeRepOf TypeRep

class Typeable a where
  typeRepOf :: TypeRepOf a

conTypeRep :: String -> String -> TypeRep
conTypeRep home name = ConRep (TyCon name home (foldl' (\hash c -> andInt (31 * hash + ord c) 0xFFFFFFFF) 0 name))

appTypeRep :: TypeRep -> TypeRep -> TypeRep
appTypeRep = AppRep

numberTypeRep :: Integer -> TypeRep
numberTypeRep n = conTypeRep "GHC.TypeLits" (show n)

stringTypeRep :: String -> TypeRep
stringTypeRep s = conTypeRep "GHC.TypeLits" (show s)

charTypeRep :: Char -> TypeRep
charTypeRep c = conTypeRep "GHC.TypeLits" (show c)

typeRep :: forall proxy a. Typeable a => proxy a -> TypeRep
typeRep _ = case typeRepOf :: TypeRepOf a of TypeRepOf rep -> rep

typeOf :: forall a. Typeable a => a -> TypeRep
typeOf _ = case typeRepOf :: TypeRepOf a of TypeRepOf rep -> rep

cast :: forall a b. (Typeable a, Typeable b) => a -> Maybe b
cast x = case typeRepOf :: TypeRepOf b of
  TypeRepOf wanted -> if isSameType (typeOf x) wanted then Just (unsafeCoerce x) else Nothing

-- | Equal types are often one object.
isSameType :: TypeRep -> TypeRep -> Bool
isSameType !x !y = sameObject x y || x == y
{-# INLINE isSameType #-}

splitTyConApp :: TypeRep -> (TyCon, [TypeRep])
splitTyConApp rep = go rep []
  where
    go (ConRep con) arguments = (con, arguments)
    go (AppRep function argument) arguments = go function (argument : arguments)

withoutKinds :: String -> a
withoutKinds caller = errorWithoutStackTrace (caller ++ " is not supported: in lazyvm a TypeRep has no kind")

instance Show TyCon where
  show con = tyConName con

instance Show SomeTypeRep where
  showsPrec d rep = case splitTyConApp rep of
    (con, arguments) -> case (tyConName con, arguments) of
      ("[]", [element]) -> showChar '[' . shows element . showChar ']'
      ("->", [from, to]) -> showParen (d > 8) (showsPrec 9 from . showString " -> " . showsPrec 8 to)
      ('(' : commas@(',' : _), first : others) | length commas == length arguments ->
        showChar '(' . showsPrec 10 first . each ',' others . showChar ')'
      (name, []) -> showName name
      (name, _) -> showParen (d > 9) (showName name . each ' ' arguments)
    where
      each separator reps rest = foldrList (\r end -> separator : showsPrec 10 r end) rest reps
      showName name = showParen (head name `elem` "!#$%&*+./<=>?@\\^|-~:") (showString name)
