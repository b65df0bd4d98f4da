{-# LANGUAGE GHC2021, MagicHash #-}
-- | What the compiler's code for quotes, and for derived instances of @Lift@, calls.
-- See Note [Template quotes].
module Lazyvm.Template.Quote where

import Data.Data (Data)
import GHC.Exts (Double (..), Double#, Float (..), Float#)
import Lazyvm.Template.Monad
import Lazyvm.Template.Name
import Lazyvm.Template.Tree

data QuasiQuoter = QuasiQuoter
  { quoteExp :: String -> Q Exp
  , quotePat :: String -> Q Pat
  , quoteType :: String -> Q Type
  , quoteDec :: String -> Q [Dec]
  }

variableName, constructorName, typeName :: String -> String -> String -> Name
variableName = mkNameG_v
constructorName = mkNameG_d
typeName = mkNameG_tc

dynamicName :: String -> Name
dynamicName = mkNameS

localName :: String -> Uniq -> Name
localName = mkNameL

-- | The name of a variable that a quote binds, and in a typed quote its type.
newtype Binder a = Binder { binderName :: Name }

newBinder :: Quote m => String -> m (Binder a)
newBinder = fmap Binder . newName

finish :: Quote m => a -> m a
finish = pure

floatLiteral :: Float# -> Lit
floatLiteral x = FloatPrimL (toRational (F# x))

doubleLiteral :: Double# -> Lit
doubleLiteral x = DoublePrimL (toRational (D# x))

-- * Typed quotes

typedCode :: m (TExp a) -> Code m a
typedCode = Code

typedSplice :: Code m a -> m (TExp a)
typedSplice = examineCode

-- | The first argument is the witness.
finishTyped :: Quote m => a -> Exp -> m (TExp a)
finishTyped _ = pure . TExp

-- | In the operand of a splice that is being run. The code is checked where it is spliced.
finishUnchecked :: Quote m => Exp -> m (TExp a)
finishUnchecked = pure . TExp

holeTree :: TExp a -> Exp
holeTree = unType

-- | This and the next two occur only in witnesses, which are never evaluated.
holeValue :: TExp a -> [()] -> a
holeValue = undefined

binderValue :: Binder a -> a
binderValue = undefined

binderIs :: Binder a -> a -> ()
binderIs = undefined

-- * Lifting a constructor

liftConstructor :: Quote m => Name -> [m Exp] -> m Exp
liftConstructor name fields = foldl AppE (ConE name) <$> sequence fields

-- * The operands of splices that are run

data Made = MadeExp Exp | MadePat Pat | MadeType Type | MadeDecs [Dec] deriving Data

makeExp :: Q Exp -> Q Made
makeExp = fmap MadeExp

makeTyped :: Code Q a -> Q Made
makeTyped = makeExp . unTypeCode

makePat :: Q Pat -> Q Made
makePat = fmap MadePat

makeType :: Q Type -> Q Made
makeType = fmap MadeType

makeDecs :: Q [Dec] -> Q Made
makeDecs = fmap MadeDecs
