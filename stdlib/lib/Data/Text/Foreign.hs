{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- | Copies the UTF-8 of texts to and from memory.
module Data.Text.Foreign
  ( I8, fromPtr, fromPtr0, useAsPtr, asForeignPtr, peekCStringLen, withCString, withCStringLen
  , lengthWord8, unsafeCopyToPtr, takeWord8, dropWord8
  ) where

import qualified Data.ByteString as Bytes
import Data.ByteString.Internal (toForeignPtr0)
import Data.Text.Encoding (decodeUtf8, encodeUtf8)
import Data.Text.Unsafe (lengthWord8)
import Data.Word (Word8)
import Foreign.C.String (CString, CStringLen)
import Foreign.ForeignPtr (ForeignPtr)
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Bytes (index8)
import Lazyvm.Foreign.Pointer
import Lazyvm.Packed (Slice (..))
import Lazyvm.Packed.Utf8 (continues)
import Lazyvm.Text.Type

-- | A number of bytes.
newtype I8 = I8 Int
  deriving (Bounded, Enum, Eq, Integral, Num, Ord, Read, Real, Show)

-- | Both trust the bytes to be UTF-8.
fromPtr :: Ptr Word8 -> I8 -> IO Text
fromPtr p (I8 count) = (\(ByteString slice) -> Text slice) <$> Bytes.packCStringLen (castPtr p, count)

fromPtr0 :: Ptr Word8 -> IO Text
fromPtr0 p = stringLength p >>= fromPtr p . I8

useAsPtr :: Text -> (Ptr Word8 -> I8 -> IO a) -> IO a
useAsPtr text use = withCStringLen text (\(p, count) -> use (castPtr p) (I8 count))

asForeignPtr :: Text -> IO (ForeignPtr Word8, I8)
asForeignPtr text = return $! I8 <$> toForeignPtr0 (Bytes.copy (encodeUtf8 text))

peekCStringLen :: CStringLen -> IO Text
peekCStringLen range = Bytes.packCStringLen range >>= \bytes -> return $! decodeUtf8 bytes

withCString :: Text -> (CString -> IO a) -> IO a
withCString text = Bytes.useAsCString (encodeUtf8 text)

withCStringLen :: Text -> (CStringLen -> IO a) -> IO a
withCStringLen text = Bytes.useAsCStringLen (encodeUtf8 text)

unsafeCopyToPtr :: Text -> Ptr Word8 -> IO ()
unsafeCopyToPtr (Text (Slice bytes from to)) target = copyRange target (pointInto bytes from) (to - from)

-- | A cut inside a character moves to its end.
takeWord8, dropWord8 :: I8 -> Text -> Text
takeWord8 n text = fst (splitAtWord8 n text)
dropWord8 n text = snd (splitAtWord8 n text)

splitAtWord8 :: I8 -> Text -> (Text, Text)
splitAtWord8 (I8 n) text@(Text (Slice bytes from to)) =
  cutAt (until (\i -> i >= to || not (continues (index8 bytes i))) (+ 1) (from + max 0 (min n (to - from)))) text
