module Ask (shown, printed) where

import Data.Char (isDigit)
import Language.Haskell.TH

-- | The numbers of unique names depend on the compiler.
plain :: String -> String
plain ('_' : rest@(c : _)) | isDigit c = plain (dropWhile isDigit rest)
plain (c : rest) = c : plain rest
plain [] = []

shown :: Show a => Q a -> Q Exp
shown question = question >>= stringE . plain . show

printed :: Ppr a => Q a -> Q Exp
printed question = question >>= stringE . pprint
