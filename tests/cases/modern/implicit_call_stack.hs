{-# LANGUAGE ImplicitParams #-}
-- HasCallStack and ?callStack are one constraint.
import GHC.Stack

callers :: HasCallStack => [String]
callers = map fst (getCallStack ?callStack)

spelled :: (?callStack :: CallStack) => [String]
spelled = callers

silent :: HasCallStack => [String]
silent = let ?callStack = freezeCallStack ?callStack in spelled

main :: IO ()
main = mapM_ print [callers, spelled, silent]
