{-# LANGUAGE BangPatterns #-}
-- | Access to texts by offsets in bytes, without a test of their length. The machine still checks each
-- offset against the underlying array.
module Data.Text.Unsafe
  ( Iter (..), iter, iter_, iterArray, reverseIter, reverseIter_, reverseIterArray
  , unsafeHead, unsafeTail, lengthWord8, takeWord8, dropWord8
  , inlineInterleaveST, inlinePerformIO, unsafeDupablePerformIO
  ) where

import Data.Text.Internal.Unsafe
import Lazyvm.Base (unsafeChr)
import Lazyvm.Bytes (index8)
import Lazyvm.Packed
import Lazyvm.Packed.Utf8
import Lazyvm.Text.Array
import Lazyvm.Text.Type
import System.IO.Unsafe (unsafeDupablePerformIO)

-- | A character, and the distance to the next in the direction of travel.
data Iter = Iter !Char !Int
  deriving Show

iter, reverseIter :: Text -> Int -> Iter
iter (Text (Slice bytes from _)) i = iterArray (toArray bytes) (from + i)
reverseIter (Text (Slice bytes from _)) i = reverseIterArray (toArray bytes) (from + i)
{-# INLINE iter #-}
{-# INLINE reverseIter #-}

-- | A byte inside a character stands for itself. Going backwards, the offset is that of the character's last byte.
iterArray, reverseIterArray :: Array -> Int -> Iter
iterArray array i = let { !bytes = arrayBytes array; !lead = index8 bytes i } in
  if lead < 0xC0 then Iter (unsafeChr lead) 1 else Iter (unsafeChr (decodeWide bytes i)) (widthAt bytes i)
reverseIterArray array i = backwards (arrayBytes array) (i + 1) (\c start -> Iter c (start - i - 1))
{-# INLINE iterArray #-}
{-# INLINE reverseIterArray #-}

iter_, reverseIter_ :: Text -> Int -> Int
iter_ (Text (Slice bytes from _)) i = widthAt bytes (from + i)
reverseIter_ (Text (Slice bytes from _)) i = let !end = from + i + 1 in previous bytes end - end
{-# INLINE iter_ #-}

unsafeHead :: Text -> Char
unsafeHead (Text (Slice bytes from _)) = elementAt bytes from
{-# INLINE unsafeHead #-}

unsafeTail :: Text -> Text
unsafeTail whole = dropWord8 (iter_ whole 0) whole
{-# INLINE unsafeTail #-}

lengthWord8 :: Text -> Int
lengthWord8 (Text slice) = size slice

takeWord8, dropWord8 :: Int -> Text -> Text
takeWord8 n (Text (Slice bytes from _)) = Text (Slice bytes from (from + n))
dropWord8 n (Text (Slice bytes from to)) = Text (Slice bytes (from + n) to)
