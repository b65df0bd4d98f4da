-- | Quasi-quoters.
module Language.Haskell.TH.Quote (QuasiQuoter (..), quoteFile, dataToQa, dataToExpQ, dataToPatQ) where

import Language.Haskell.TH.Syntax
import Lazyvm.Template.Quote

-- | A quoter that takes the name of a file, and gives its contents to another.
quoteFile :: QuasiQuoter -> QuasiQuoter
quoteFile quoter = QuasiQuoter (from quoteExp) (from quotePat) (from quoteType) (from quoteDec)
  where
    from :: (QuasiQuoter -> String -> Q a) -> FilePath -> Q a
    from field path = do
      text <- runIO (readFile path)
      addDependentFile path
      field quoter text
