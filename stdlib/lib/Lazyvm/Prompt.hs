-- | What the code that is made for an input at the prompt calls. See Note [Prompt modules].
module Lazyvm.Prompt (Performed, perform, result, print) where

import Prelude hiding (print)
import Lazyvm.Mutable (unsafePerformIO)

-- | To evaluate this is to run an action, and no more.
data Performed a = Performed a

perform :: IO a -> Performed a
perform action = unsafePerformIO (fmap Performed action)

result :: Performed a -> a
result (Performed x) = x

print :: Show a => a -> IO ()
print x = putStrLn (show x)
