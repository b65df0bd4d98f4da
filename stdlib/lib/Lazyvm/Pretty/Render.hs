{-# LANGUAGE BangPatterns, DeriveGeneric #-}
-- | Chooses one of a document's layouts for a page, and gives its pieces in order.
module Lazyvm.Pretty.Render where

import GHC.Generics (Generic)
import Lazyvm.Pretty

data Mode = PageMode | ZigZagMode | LeftMode | OneLineMode deriving (Eq, Show, Generic)

data Style = Style { mode :: Mode, lineLength :: Int, ribbonsPerLine :: Float } deriving (Eq, Show, Generic)

style :: Style
style = Style PageMode 100 1.5

txtPrinter :: TextDetails -> String -> String
txtPrinter (Chr c) rest = c : rest
txtPrinter (Str s) rest = s ++ rest
txtPrinter (PStr s) rest = s ++ rest

-- | Folds the pieces of the chosen layout from the right.
foldChosen :: Style -> (AnnotDetails a -> r -> r) -> r -> Layouts a -> r
foldChosen (Style how width ribbons) put end choices = case how of
  OneLineMode -> flush ' ' (narrowest choices)
  LeftMode -> flush '\n' (widest choices)
  PageMode -> lineStart 0 (best width ribbon choices)
  ZigZagMode -> lineStart 0 (best (maxBound `div` 2) ribbon choices)
  where
    ribbon = round (fromIntegral width / ribbons)
    shift = (width - ribbon) `quot` 2
    putOne c = put (NoAnnot (Chr c) 1)
    putMany n c = put (NoAnnot (Str (replicate n c)) n)
    newline = putOne '\n'

    flush separator layout = case layout of
      Text s _ rest -> put s (flush separator rest)
      Break rest -> putOne separator (flush separator rest)
      Indent _ rest -> flush separator rest
      _ -> end

    lineStart !margin layout = case layout of
      Indent k rest -> lineStart (margin + k) rest
      Text {}
        | how == ZigZagMode && margin >= width - ribbon -> zigZag '/' (indented (margin - shift) layout)
        | how == ZigZagMode && margin < 0 -> zigZag '\\' (indented (margin + shift) layout)
        | otherwise -> indented margin layout
      _ -> midLine margin layout

    zigZag slash rest = newline (putMany shift slash (newline rest))
    indented margin layout = putMany margin ' ' (midLine margin layout)

    midLine !column layout = case layout of
      Text s n rest -> put s (midLine (column + n) rest)
      Break rest -> newline (lineStart column rest)
      Indent _ rest -> midLine column rest
      _ -> end
