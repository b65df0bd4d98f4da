-- | The quasi-quoters of packed strings and paths.
module Lazyvm.FilePath.Quote (QuasiQuoter, quoter) where

import Language.Haskell.TH.Quote (QuasiQuoter (..))
import Language.Haskell.TH.Syntax (Lift (..), Q)

-- | Takes the encoder, and the test that its result must pass.
quoter :: (Lift a, Show a) => (String -> Q a) -> (a -> Bool) -> QuasiQuoter
quoter encode isValid = QuasiQuoter expression refuse refuse refuse
  where
    expression text = encode text >>= \path -> if isValid path then lift path else fail ("not a valid path: " ++ show path)
    refuse :: String -> Q b
    refuse _ = fail "this quasi-quoter makes only expressions"
