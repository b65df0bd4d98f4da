{-# LANGUAGE DeriveGeneric #-}
-- | The languages of the files that a splice may ask to have linked.
module GHC.ForeignSrcLang.Type (ForeignSrcLang (..)) where

import GHC.Generics (Generic)

data ForeignSrcLang = LangC | LangCxx | LangObjc | LangObjcxx | LangAsm | LangJs | RawObject
  deriving (Eq, Generic, Show)
