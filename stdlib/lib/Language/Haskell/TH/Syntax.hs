-- | The syntax trees, names and monads of Template Haskell.
module Language.Haskell.TH.Syntax
  ( module Lazyvm.Template.Lift, module Lazyvm.Template.Monad, module Lazyvm.Template.Name, module Lazyvm.Template.Tree
  , Extension (..), ForeignSrcLang (..), cmpEq, thenCmp
  ) where

import GHC.ForeignSrcLang.Type
import GHC.LanguageExtensions.Type
import Lazyvm.Template.Lift
import Lazyvm.Template.Monad
import Lazyvm.Template.Name hiding (sumName)
import Lazyvm.Template.Tree hiding (bytesList)

cmpEq :: Ordering -> Bool
cmpEq = (== EQ)

thenCmp :: Ordering -> Ordering -> Ordering
thenCmp = (<>)
