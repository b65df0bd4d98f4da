{-# LANGUAGE BangPatterns #-}
-- | Documents that choose their line breaks to fit a page.
module Text.PrettyPrint.HughesPJ
  ( Doc, TextDetails (..), char, text, ptext, sizedText, zeroWidthText, int, integer, float, double, rational
  , semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace
  , parens, brackets, braces, quotes, doubleQuotes, maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes
  , empty, (<>), (<+>), hcat, hsep, ($$), ($+$), vcat, sep, cat, fsep, fcat, nest, hang, punctuate, isEmpty
  , render, Style (..), style, renderStyle, Mode (..), fullRender, txtPrinter
  ) where

import Control.DeepSeq (NFData (..))
import Data.String (IsString (..))
import Lazyvm.Pretty
import Prelude hiding ((<>))
import qualified Prelude

infixl 6 <>, <+>
infixl 5 $$, $+$

-- | Chains of one operator stay as trees until they are needed, and are then joined from the
-- right, so that a chain which leans left costs no more than one which leans right.
-- No operand in a chain is empty.
data Doc = Whole Layouts | Beside Doc Bool Doc | Above Doc Bool Doc

layouts :: Doc -> Layouts
layouts (Whole whole) = whole
layouts (Beside left gap right) = row left gap (layouts right)
  where
    row (Beside a inner b) outer rest = row a inner (row b outer rest)
    row doc outer rest = beside outer (layouts doc) rest
layouts (Above upper apart lower) = column upper apart (layouts lower)
  where
    column (Above a inner b) outer rest = column a inner (column b outer rest)
    column doc outer rest = above outer (layouts doc) 0 rest

instance Prelude.Semigroup Doc where
  (<>) = (<>)

instance Monoid Doc where
  mempty = empty

instance IsString Doc where
  fromString s = text s

instance Show Doc where
  showsPrec _ doc rest = fullRender PageMode (lineLength style) (ribbonsPerLine style) txtPrinter rest doc

instance Eq Doc where
  x == y = render x == render y

instance NFData Doc where
  rnf doc = rnf (render doc)

-- Text

empty :: Doc
empty = Whole End

isEmpty :: Doc -> Bool
isEmpty (Whole End) = True
isEmpty _ = False

char :: Char -> Doc
char c = Whole (Text (Chr c) 1 End)

text, ptext, zeroWidthText :: String -> Doc
text s = sizedText (length s) s
ptext s = Whole (Text (PStr s) (length s) End)
zeroWidthText s = sizedText 0 s

sizedText :: Int -> String -> Doc
sizedText width s = Whole (Text (Str s) width End)

int :: Int -> Doc
int n = text (show n)

integer :: Integer -> Doc
integer n = text (show n)

float :: Float -> Doc
float x = text (show x)

double :: Double -> Doc
double x = text (show x)

rational :: Rational -> Doc
rational x = text (show x)

semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace :: Doc
semi = char ';'
comma = char ','
colon = char ':'
space = char ' '
equals = char '='
lparen = char '('
rparen = char ')'
lbrack = char '['
rbrack = char ']'
lbrace = char '{'
rbrace = char '}'

parens, brackets, braces, quotes, doubleQuotes :: Doc -> Doc
parens doc = lparen <> doc <> rparen
brackets doc = lbrack <> doc <> rbrack
braces doc = lbrace <> doc <> rbrace
quotes doc = char '\'' <> doc <> char '\''
doubleQuotes doc = char '"' <> doc <> char '"'

maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes :: Bool -> Doc -> Doc
maybeParens wanted = if wanted then parens else id
maybeBrackets wanted = if wanted then brackets else id
maybeBraces wanted = if wanted then braces else id
maybeQuotes wanted = if wanted then quotes else id
maybeDoubleQuotes wanted = if wanted then doubleQuotes else id

-- Combinations

(<>), (<+>), ($$), ($+$) :: Doc -> Doc -> Doc
left <> right = joined Beside False left right
left <+> right = joined Beside True left right
upper $$ lower = joined Above False upper lower
upper $+$ lower = joined Above True upper lower

joined :: (Doc -> Bool -> Doc -> Doc) -> Bool -> Doc -> Doc -> Doc
joined node flag x y
  | isEmpty y = x
  | isEmpty x = y
  | otherwise = node x flag y

hcat, hsep, vcat, sep, cat, fsep, fcat :: [Doc] -> Doc
hcat docs = Whole (foldr (beside False . layouts) End docs)
hsep docs = Whole (foldr (beside True . layouts) End docs)
vcat docs = Whole (foldr (\doc -> above False (layouts doc) 0) End docs)
sep docs = Whole (separate True (map layouts docs))
cat docs = Whole (separate False (map layouts docs))
fsep docs = Whole (fill True (map layouts docs))
fcat docs = Whole (fill False (map layouts docs))

nest :: Int -> Doc -> Doc
nest k doc = Whole (indent k (layouts doc))

hang :: Doc -> Int -> Doc -> Doc
hang heading k body = sep [heading, nest k body]

punctuate :: Doc -> [Doc] -> [Doc]
punctuate mark (doc : docs@(_ : _)) = (doc <> mark) : punctuate mark docs
punctuate _ docs = docs

-- Rendering

data Mode = PageMode | ZigZagMode | LeftMode | OneLineMode deriving (Eq, Show)

data Style = Style { mode :: Mode, lineLength :: Int, ribbonsPerLine :: Float } deriving (Eq, Show)

style :: Style
style = Style PageMode 100 1.5

render :: Doc -> String
render doc = renderStyle style doc

renderStyle :: Style -> Doc -> String
renderStyle (Style how width ribbons) doc = fullRender how width ribbons txtPrinter [] doc

txtPrinter :: TextDetails -> String -> String
txtPrinter (Chr c) rest = c : rest
txtPrinter (Str s) rest = s ++ rest
txtPrinter (PStr s) rest = s ++ rest

-- | Folds the pieces of the chosen layout from the right.
fullRender :: Mode -> Int -> Float -> (TextDetails -> a -> a) -> a -> Doc -> a
fullRender how width ribbons put end doc = case how of
  OneLineMode -> flush ' ' (narrowest (layouts doc))
  LeftMode -> flush '\n' (widest (layouts doc))
  PageMode -> lineStart 0 (best width ribbon (layouts doc))
  ZigZagMode -> lineStart 0 (best (maxBound `div` 2) ribbon (layouts doc))
  where
    ribbon = round (fromIntegral width / ribbons)
    shift = (width - ribbon) `quot` 2
    newline = put (Chr '\n')

    flush separator layout = case layout of
      Text s _ rest -> put s (flush separator rest)
      Break rest -> put (Chr separator) (flush separator rest)
      Indent _ rest -> flush separator rest
      _ -> end

    lineStart !margin layout = case layout of
      Indent k rest -> lineStart (margin + k) rest
      Text {}
        | how == ZigZagMode && margin >= width - ribbon -> zigZag '/' (indented (margin - shift) layout)
        | how == ZigZagMode && margin < 0 -> zigZag '\\' (indented (margin + shift) layout)
        | otherwise -> indented margin layout
      _ -> midLine margin layout

    zigZag slash rest = newline (put (Str (replicate shift slash)) (newline rest))
    indented margin layout = put (Str (replicate margin ' ')) (midLine margin layout)

    midLine !column layout = case layout of
      Text s n rest -> put s (midLine (column + n) rest)
      Break rest -> newline (lineStart column rest)
      Indent _ rest -> midLine column rest
      _ -> end
