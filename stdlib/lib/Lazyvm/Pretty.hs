{-# LANGUAGE BangPatterns, DeriveFunctor, DeriveGeneric #-}
-- | Sets of layouts, as in Hughes's "The Design of a Pretty-printing Library".
--
-- Invariants, on which the choice of a layout with one line of lookahead rests:
-- - The first lines on the left of a 'Choice' are all longer than those on its right.
-- - Neither side of a 'Choice' is 'End', and only its left may be 'Impossible'.
-- - What follows a 'Break' is not 'End'.
module Lazyvm.Pretty
  ( Layouts (..), TextDetails (..), AnnotDetails (..), piece, indent, above, beside, separate, fill, best, widest, narrowest
  ) where

import Control.DeepSeq (NFData (..))
import GHC.Generics (Generic)

data TextDetails = Chr !Char | Str String | PStr String deriving (Eq, Show, Generic)

instance NFData TextDetails

data AnnotDetails a = AnnotStart | NoAnnot !TextDetails !Int | AnnotEnd a deriving (Eq, Show, Functor, Generic)

instance NFData a => NFData (AnnotDetails a)

data Layouts a
  = End
  | Text !(AnnotDetails a) !Int (Layouts a) -- ^ With its width. The column after it is the margin of what follows.
  | Break (Layouts a)
  | Indent !Int (Layouts a)
  | Choice (Layouts a) (Layouts a)
  | Impossible
  deriving Functor

piece :: TextDetails -> Int -> Layouts a -> Layouts a
piece details width = Text (NoAnnot details width) width

indent :: Int -> Layouts a -> Layouts a
indent !k layouts = case layouts of
  Indent j rest -> indent (k + j) rest
  End -> End
  Impossible -> Impossible
  _ -> if k == 0 then layouts else Indent k layouts

-- | Puts the second below the first, indented. Unless the flag is set, its first line joins the
-- last line above if that ends before the indentation.
above :: Bool -> Layouts a -> Int -> Layouts a -> Layouts a
above apart upper !k lower = case upper of
  End -> indent k lower
  Text s n rest -> Text s n (case rest of
    End -> belowText apart (k - n) lower
    _ -> above apart rest (k - n) lower)
  Break rest -> Break (above apart rest k lower)
  Indent j rest -> Indent j (above apart rest (k - j) lower)
  Choice a b -> Choice (above apart a k lower) (above apart b k lower)
  Impossible -> Impossible

belowText :: Bool -> Int -> Layouts a -> Layouts a
belowText apart !k lower = case lower of
  End -> End
  Indent j rest -> belowText apart (k + j) rest
  _ | not apart && k > 0 -> piece (Str (replicate k ' ')) k lower
    | otherwise -> Break (indent k lower)

-- | Here and below, the flag asks for a space between neighbours on a line.
beside :: Bool -> Layouts a -> Layouts a -> Layouts a
beside gap left right = case left of
  End -> right
  Text s n rest -> Text s n (case rest of
    End -> afterText gap right
    _ -> beside gap rest right)
  Break rest -> Break (beside gap rest right)
  Indent j rest -> Indent j (beside gap rest right)
  Choice a b -> Choice (beside gap a right) (beside gap b right)
  Impossible -> Impossible

afterText :: Bool -> Layouts a -> Layouts a
afterText gap right = case right of
  End -> End
  Indent _ rest -> afterText gap rest
  _ -> if gap then piece (Chr ' ') 1 right else right

-- | What may follow the first of a list of items, given the offset back to the list's margin.
data Sequel a = Sequel
  { afterNothing :: Layouts a -- ^ The item is empty.
  , afterOneLine :: Int -> Layouts a
  , afterSeveral :: Layouts a -- ^ These go below the item.
  }

followedBy :: Sequel a -> Layouts a -> Int -> Layouts a
followedBy sequel item !k = case item of
  End -> indent k (afterNothing sequel)
  Text s n rest -> Text s n (midLine rest (k - n))
  Break rest -> Break (above False rest k (afterSeveral sequel))
  Indent j rest -> Indent j (followedBy sequel rest (k - j))
  Choice a b -> Choice (followedBy sequel a k) (above False b k (afterSeveral sequel))
  Impossible -> Impossible
  where
    midLine (Indent _ rest) offset = midLine rest offset
    midLine End offset = afterOneLine sequel offset
    midLine rest offset = followedBy sequel rest offset

-- | All on one line, or each below the last.
separate :: Bool -> [Layouts a] -> Layouts a
separate _ [] = End
separate gap (item : items) = followedBy (Sequel (separate gap items) choose stacked) item 0
  where
    stacked = foldr (\upper lower -> above False upper 0 lower) End items
    choose k = case oneLine (afterText gap (foldr (beside gap) End items)) of
      End -> End
      row -> Choice row (belowText False k stacked)

-- | As many on each line as fit.
fill :: Bool -> [Layouts a] -> Layouts a
fill _ [] = End
fill gap (item : items) = followedBy (filling gap items) item 0

filling :: Bool -> [Layouts a] -> Sequel a
filling gap items = case dropWhile isEnd items of
  [] -> Sequel End (const End) End
  next : others ->
    let sequel = filling gap others
        below = followedBy sequel next 0
        sameLine k = afterText gap (followedBy sequel (unindented (oneLine next)) (k - fromEnum gap))
    in Sequel below (\k -> Choice (sameLine k) (belowText False k below)) below
  where
    isEnd End = True
    isEnd _ = False
    unindented (Indent _ rest) = rest
    unindented layouts = layouts

oneLine :: Layouts a -> Layouts a
oneLine layouts = case layouts of
  Text s n rest -> Text s n (oneLine rest)
  Indent j rest -> Indent j (oneLine rest)
  Choice a _ -> oneLine a
  Break _ -> Impossible
  _ -> layouts

-- | Resolves every choice, given the greatest length of a line with its indentation and without.
best :: Int -> Int -> Layouts a -> Layouts a
best width ribbon = lineStart width
  where
    lineStart !room layouts = case layouts of
      Text s n rest -> Text s n (midLine room n rest)
      Break rest -> Break (lineStart room rest)
      Indent j rest -> Indent j (lineStart (room - j) rest)
      Choice a b -> prefer (min room ribbon) (lineStart room a) (lineStart room b)
      _ -> layouts
    midLine !room !used layouts = case layouts of
      Text s n rest -> Text s n (midLine room (used + n) rest)
      Break rest -> Break (lineStart (room - used) rest)
      Indent _ rest -> midLine room used rest
      Choice a b -> prefer (min room ribbon - used) (midLine room used a) (midLine room used b)
      _ -> layouts
    prefer room a b = if fits room a then a else b

fits :: Int -> Layouts a -> Bool
fits room layouts = room >= 0 && case layouts of
  Text _ n rest -> fits (room - n) rest
  Indent _ rest -> fits room rest
  Impossible -> False
  _ -> True

-- | Resolve every choice for the longest possible lines, or for the shortest.
widest, narrowest :: Layouts a -> Layouts a
widest = best (maxBound `div` 2) (maxBound `div` 2)
narrowest = best (minBound `div` 2) (minBound `div` 2)
