-- | The root of the exceptions, with those of arithmetic and of 'error'.
module GHC.Exception
  ( module GHC.Exception.Type, throw, ErrorCall (..), errorCallException, errorCallWithCallStackException
  , CallStack, fromCallSiteList, getCallStack, prettyCallStack, prettyCallStackLines, SrcLoc (..), prettySrcLoc
  ) where

import Control.Exception
import GHC.Exception.Type
import GHC.Stack

errorCallException :: String -> SomeException
errorCallException message = toException (ErrorCall message)

errorCallWithCallStackException :: String -> CallStack -> SomeException
errorCallWithCallStackException message stack = toException (ErrorCallWithLocation message (prettyCallStack stack))

prettyCallStackLines :: CallStack -> [String]
prettyCallStackLines = lines . prettyCallStack
