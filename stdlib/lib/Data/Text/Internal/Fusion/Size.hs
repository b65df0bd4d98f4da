-- | Bounds on the number of bytes that a stream will give.
module Data.Text.Internal.Fusion.Size
  ( Size, exactSize, maxSize, betweenSize, unknownSize, charSize, codePointsSize, unionSize
  , exactly, upperBound, lowerBound, isEmpty
  ) where

import Lazyvm.Packed.Utf8 (widthOf)

data Size = Between !Int !Int | Unknown
  deriving (Eq, Show)

exactSize, maxSize, codePointsSize :: Int -> Size
exactSize n = Between n n
maxSize n = Between 0 n
codePointsSize n = Between n (4 * n)

betweenSize :: Int -> Int -> Size
betweenSize = Between

unknownSize :: Size
unknownSize = Unknown

charSize :: Char -> Size
charSize c = exactSize (widthOf c)

unionSize :: Size -> Size -> Size
unionSize (Between a b) (Between c d) = Between (min a c) (max b d)
unionSize _ _ = Unknown

exactly :: Size -> Maybe Int
exactly (Between least most) | least == most = Just least
exactly _ = Nothing

-- | Both take the answer for an unknown size.
upperBound, lowerBound :: Int -> Size -> Int
upperBound _ (Between _ most) = most
upperBound guess Unknown = guess
lowerBound _ (Between least _) = least
lowerBound guess Unknown = guess

isEmpty :: Size -> Bool
isEmpty size = upperBound 1 size <= 0
