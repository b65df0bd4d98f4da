-- | Between texts and streams of characters.
module Data.Text.Internal.Fusion (Stream (..), Step (..), stream, reverseStream, unstream) where

import Data.Text (unfoldr)
import Data.Text.Internal.Fusion.Size
import Data.Text.Internal.Fusion.Types
import Lazyvm.Packed
import Lazyvm.Packed.Utf8 (backwards, forwards)
import Lazyvm.Text.Type

stream, reverseStream :: Text -> Stream Char
stream (Text slice@(Slice bytes from to)) = Stream (\i -> if i >= to then Done else forwards bytes i Yield) from (bounds slice)
reverseStream (Text slice@(Slice bytes from to)) = Stream (\i -> if i <= from then Done else backwards bytes i Yield) to (bounds slice)
{-# INLINE stream #-}
{-# INLINE reverseStream #-}

bounds :: Slice -> Size
bounds slice = betweenSize (size slice `quot` 4) (size slice)

unstream :: Stream Char -> Text
unstream (Stream step start _) = unfoldr next start
  where
    next state = case step state of
      Done -> Nothing
      Skip later -> next later
      Yield c later -> Just (c, later)
{-# INLINE unstream #-}
