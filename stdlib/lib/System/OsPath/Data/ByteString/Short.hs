-- | Short byte strings, as the paths of POSIX use them.
module System.OsPath.Data.ByteString.Short (module Data.ByteString.Short, uncons2) where

import Data.ByteString.Short hiding (isValidUtf8)
import Data.Word (Word8)
import Prelude (Maybe, return)

uncons2 :: ShortByteString -> Maybe (Word8, Word8, ShortByteString)
uncons2 s = do
  (x, rest) <- uncons s
  (y, others) <- uncons rest
  return (x, y, others)
