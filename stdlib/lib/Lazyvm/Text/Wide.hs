{-# LANGUAGE BangPatterns #-}
-- | Converts strict texts to and from UTF-16 and UTF-32.
module Lazyvm.Text.Wide (Wide (..), encodeWide, decodeWide) where

import Data.Bits
import Data.Text.Encoding.Error (OnDecodeError)
import Lazyvm.Base (ord, unsafeChr)
import Lazyvm.ByteString.Type (ByteString (..))
import Lazyvm.Bytes
import Lazyvm.Mutable (runST)
import Lazyvm.Packed
import Lazyvm.Packed.Utf8 (forwards, putElement, widthOf)
import Lazyvm.Text.Type (Text (..))

data Wide = Utf16LE | Utf16BE | Utf32LE | Utf32BE
  deriving (Eq, Show)

unitBytes :: Wide -> Int
unitBytes encoding = if encoding == Utf16LE || encoding == Utf16BE then 2 else 4

-- | Goes between a code unit and its bytes as the machine reads them.
ordered :: Wide -> Int -> Int
ordered Utf16BE unit = swapGroups 8 0xFF unit
ordered Utf32BE unit = swapGroups 16 0xFFFF (swapGroups 8 0xFF00FF unit)
ordered _ unit = unit
{-# INLINE ordered #-}

encodeWide :: Wide -> Text -> ByteString
encodeWide encoding (Text (Slice source from to)) = runST (allocate (width * (to - from)) >>= \bytes ->
  let put at unit = (if width == 2 then write16 else write32) bytes at (ordered encoding unit)
      go !at !i
        | i >= to = return (ByteString (Slice bytes 0 at))
        | otherwise = forwards source i $ \c next -> let !beyond = ord c - 0x10000 in
            if width == 4 || beyond < 0 then put at (ord c) >> go (at + width) next
            else put at (0xD800 + unsafeShiftR beyond 10) >> put (at + 2) (0xDC00 + beyond .&. 0x3FF) >> go (at + 4) next
  in go 0 from)
  where !width = unitBytes encoding

-- | Takes the module that an error names, and whether the input ends here. If not, it leaves the bytes
-- that may start a character. After an error it goes on at the next byte.
decodeWide :: String -> Wide -> OnDecodeError -> Bool -> ByteString -> (Text, ByteString)
decodeWide home encoding onError isLast (ByteString (Slice source from to)) = runST (allocate (to - from) >>= \first -> go first 0 from)
  where
    !width = unitBytes encoding
    unitAt i = ordered encoding (if width == 2 then index16 source i else index32 source i)
    cause = home ++ ".stream" ++ show encoding ++ ": Invalid UTF-" ++ drop 3 (show encoding) ++ " stream"
    go !bytes !used !i
      | i + width > to = short
      | unit < 0xD800 || unit > 0xDFFF && unit <= 0x10FFFF = put (unsafeChr unit) width
      | width == 4 || unit >= 0xDC00 = invalid
      | i + 4 > to = short
      | low <- unitAt (i + 2) - 0xDC00, low >= 0 && low < 0x400 = put (unsafeChr (0x10000 + unsafeShiftL (unit - 0xD800) 10 + low)) 4
      | otherwise = invalid
      where
        unit = unitAt i
        put c taken = withRoom bytes used 4 (\roomy -> putElement roomy used c >> go roomy (used + widthOf c) (i + taken))
        invalid = maybe (go bytes used (i + 1)) (`put` 1) (onError cause Nothing)
        short = if isLast && i < to then invalid else return (Text (Slice bytes 0 used), ByteString (Slice source i to))
