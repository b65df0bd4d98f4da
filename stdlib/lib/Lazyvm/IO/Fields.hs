{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
-- | The constructor of 'IOException' as programs see it. The real one holds its errno as an 'Int', since
-- 'CInt' comes late in the library.
module Lazyvm.IO.Fields where

import Foreign.C.Types (CInt)
import Lazyvm.IO.Types (Handle, IOErrorType, IOException)
import qualified Lazyvm.IO.Types as Types

pattern IOError :: Maybe Handle -> IOErrorType -> String -> String -> Maybe CInt -> Maybe FilePath -> IOException
pattern IOError { ioe_handle, ioe_type, ioe_location, ioe_description, ioe_errno, ioe_filename } <-
  Types.IOError ioe_handle ioe_type ioe_location ioe_description (fmap fromIntegral -> ioe_errno) ioe_filename
  where IOError handle kind location cause code path = Types.IOError handle kind location cause (fmap fromIntegral code) path
{-# COMPLETE IOError #-}
