{-# LANGUAGE MagicHash #-}
-- | Control.Exception without its lists of handlers, and with what code that GHC makes would call.
module Control.Exception.Base
  ( module Control.Exception
  , {-# YIELDING #-}, FixIOException (..), NoMatchingContinuationPrompt (..)
  , nonTermination, nestedAtomically, noMatchingContinuationPrompt
  , patError, nonExhaustiveGuardsError, noMethodBindingError, recConError, recSelError, typeError
  , impossibleError, impossibleConstraintError
  ) where

import Control.Exception hiding (Handler (..), allowInterrupt, catches, interruptible)
import Lazyvm.Unboxed (Addr#)
import Lazyvm.Unboxed.Address (unpackCStringUtf8#)

data FixIOException = FixIOException

instance Show FixIOException where
  show _ = "cyclic evaluation in fixIO"

instance Exception FixIOException

data NoMatchingContinuationPrompt = NoMatchingContinuationPrompt

instance Show NoMatchingContinuationPrompt where
  show _ = "GHC.Exts.control0#: no matching prompt in the current continuation"

instance Exception NoMatchingContinuationPrompt

nonTermination, nestedAtomically, noMatchingContinuationPrompt :: SomeException
nonTermination = toException NonTermination
nestedAtomically = toException NestedAtomically
noMatchingContinuationPrompt = toException NoMatchingContinuationPrompt

-- | Words a complaint about @place|subject@.
about :: String -> Addr# -> String
about complaint coded = case break (== '|') (unpackCStringUtf8# coded) of
  (place, subject) -> place ++ ": " ++ unwords (complaint : [drop 1 subject | not (null subject)]) ++ "\n"

patError, nonExhaustiveGuardsError, noMethodBindingError, recConError, recSelError, typeError,
  impossibleError, impossibleConstraintError :: Addr# -> a
patError coded = throw (PatternMatchFail (about "Non-exhaustive patterns in" coded))
nonExhaustiveGuardsError coded = throw (PatternMatchFail (about "Non-exhaustive guards in" coded))
noMethodBindingError coded = throw (NoMethodError (about "No instance nor default method for class operation" coded))
recConError coded = throw (RecConError (about "Missing field in record construction" coded))
recSelError field = throw (RecSelError ("No match in record selector " ++ unpackCStringUtf8# field))
typeError message = throw (TypeError (unpackCStringUtf8# message))
impossibleError message = errorWithoutStackTrace (unpackCStringUtf8# message)
impossibleConstraintError = impossibleError
