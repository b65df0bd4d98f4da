-- | Attaches documentation to the declarations that a splice makes.
module Lazyvm.Template.Document (Documented, documented, withConDoc) where

import Data.Foldable (for_)
import Language.Haskell.TH.Syntax

-- | A constructor, with the documentation of itself and of each field.
type Documented = (Q Con, Maybe String, [Maybe String])

-- | With the documentation of the declaration, and of each argument.
documented :: Maybe String -> [Maybe String] -> Q Dec -> Q Dec
documented text arguments action = action >>= \dec -> dec <$ for_ (subject dec) (attach text arguments)

withConDoc :: Documented -> Q Con
withConDoc (action, text, fields) = action >>= \con -> con <$ for_ (names con) (attach text fields . DeclDoc)
  where
    names (NormalC name _) = [name]
    names (RecC name _) = [name]
    names (InfixC _ name _) = [name]
    names (ForallC _ _ con) = names con
    names (GadtC several _ _) = several
    names (RecGadtC several _ _) = several

attach :: Maybe String -> [Maybe String] -> DocLoc -> Q ()
attach text arguments place = addModFinalizer $ do
  for_ text (putDoc place)
  sequence_ [putDoc (ArgDoc name index) it | DeclDoc name <- [place], (index, Just it) <- zip [0 ..] arguments]

subject :: Dec -> Maybe DocLoc
subject dec = case dec of
  FunD name _ -> named name
  ValD (VarP name) _ _ -> named name
  DataD _ name _ _ _ _ -> named name
  NewtypeD _ name _ _ _ _ -> named name
  TypeDataD name _ _ _ -> named name
  TySynD name _ _ -> named name
  ClassD _ name _ _ _ -> named name
  SigD name _ -> named name
  ForeignD (ImportF _ _ _ name _) -> named name
  DataFamilyD name _ _ -> named name
  OpenTypeFamilyD (TypeFamilyHead name _ _ _) -> named name
  ClosedTypeFamilyD (TypeFamilyHead name _ _ _) _ -> named name
  PatSynD name _ _ _ -> named name
  PatSynSigD name _ -> named name
  InstanceD _ _ ty _ -> Just (InstDoc ty)
  DataInstD _ _ ty _ _ _ -> Just (InstDoc ty)
  NewtypeInstD _ _ ty _ _ _ -> Just (InstDoc ty)
  TySynInstD (TySynEqn _ ty _) -> Just (InstDoc ty)
  _ -> Nothing
  where named = Just . DeclDoc
