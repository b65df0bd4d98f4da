{-# LANGUAGE RankNTypes #-}
-- | Call stacks.
module GHC.Stack
  ( HasCallStack, CallStack, callStack, emptyCallStack, freezeCallStack, fromCallSiteList, getCallStack
  , popCallStack, prettyCallStack, pushCallStack, withFrozenCallStack, SrcLoc (..), prettySrcLoc
  , currentCallStack, whoCreated, renderStack, errorWithStackTrace
  ) where

import Lazyvm.Base (CallStack (..), HasCallStack, SrcLoc (..), emptyCallStack, pushCallStack, unsafeCoerce)
import qualified Lazyvm.Base as Base
import Lazyvm.Show (getCallStack, prettyCallStack, prettySrcLoc)

-- | The stack of the function that asks, without the entry for this call.
callStack :: HasCallStack => CallStack
callStack = popCallStack Base.currentCallStack

popCallStack, freezeCallStack :: CallStack -> CallStack
popCallStack (PushCallStack _ _ stack) = stack
popCallStack stack = stack
freezeCallStack = FreezeCallStack

fromCallSiteList :: [(String, SrcLoc)] -> CallStack
fromCallSiteList = foldr pushCallStack emptyCallStack

-- | A function of a HasCallStack dictionary, and a value laid out as that dictionary is.
newtype NeedsStack a = NeedsStack (HasCallStack => a)
data StackDictionary = StackDictionary CallStack

withFrozenCallStack :: HasCallStack => (HasCallStack => a) -> a
withFrozenCallStack body = supply (NeedsStack body) (freezeCallStack (popCallStack Base.currentCallStack))

supply :: NeedsStack a -> CallStack -> a
supply body stack = unsafeCoerce body $! StackDictionary stack

-- | The stack of cost centres, which is empty, as in a GHC program built without profiling.
currentCallStack :: IO [String]
currentCallStack = return []

whoCreated :: a -> IO [String]
whoCreated _ = currentCallStack

renderStack :: [String] -> String
renderStack entries = "CallStack (from -prof):" ++ concatMap ("\n  " ++) (reverse entries)

errorWithStackTrace :: String -> a
errorWithStackTrace = errorWithoutStackTrace
