{-# LANGUAGE DeriveTraversable #-}
-- | Tells thunks from values without evaluating them. Only a constructor shows what it points to.
module GHC.Exts.Heap
  (Box (..), asBox, areBoxesEqual, Closure, GenClosure (..), getClosureData, getBoxedClosureData, allClosures) where

import Control.Exception (ArrayException, evaluate, try)
import GHC.Types (Any)
import Lazyvm.Base (sameObject, unsafeCoerce)

-- As actions, these neither evaluate their results nor move before an evaluation of their operands.
foreign import prim "value.peek" peekValue :: Any -> IO Any
foreign import prim "value.is_evaluated" isEvaluated :: Any -> IO Bool
foreign import prim "value.kind" kindOf :: Any -> IO Int
foreign import prim "con.field" fieldOf :: Any -> Int -> IO Any

data Box = Box Any

asBox :: a -> Box
asBox x = unsafeCoerce (Holding x)

-- | Is laid out as a 'Box' is. Converting what it holds would make a thunk.
data Holding a = Holding a

areBoxesEqual :: Box -> Box -> IO Bool
areBoxesEqual (Box x) (Box y) = peekValue x >>= \a -> peekValue y >>= \b -> return $! sameObject a b

type Closure = GenClosure Box

-- | Every thunk is a 'ThunkClosure'. GHC's other sorts are here for the patterns of programs.
data GenClosure b
  = ConstrClosure { ptrArgs :: [b] } | FunClosure | ThunkClosure | SelectorClosure | APClosure | BCOClosure | OtherClosure
  deriving (Show, Functor, Foldable, Traversable)

getClosureData :: a -> IO Closure
getClosureData x = getBoxedClosureData (asBox x)

getBoxedClosureData :: Box -> IO Closure
getBoxedClosureData (Box x) = peekValue x >>= \value -> isEvaluated value >>= \evaluated ->
  if not evaluated then return ThunkClosure else kindOf value >>= \kind -> case kind of
    2 -> ConstrClosure <$> fieldsFrom 0 value
    3 -> return FunClosure
    _ -> return OtherClosure
{-# NOINLINE getBoxedClosureData #-}

fieldsFrom :: Int -> Any -> IO [Box]
fieldsFrom i value = try (fieldOf value i >>= evaluate . Box) >>= either pastTheEnd (\field -> (field :) <$> fieldsFrom (i + 1) value)
  where
    pastTheEnd :: ArrayException -> IO [Box]
    pastTheEnd _ = return []

allClosures :: GenClosure b -> [b]
allClosures = foldr (:) []
