-- Documents, with annotations or without. DOC is their type, and NOTE that of an annotation.

import Control.DeepSeq (NFData (..))
import Data.String (IsString (..))
import GHC.Generics (Generic)
import Lazyvm.Pretty
import Lazyvm.Pretty.Render
import Prelude hiding ((<>))
import qualified Prelude

infixl 6 <>, <+>
infixl 5 $$, $+$

-- | Chains of one operator stay as trees until they are needed, and are then joined from the
-- right, so that a chain which leans left costs no more than one which leans right.
-- No operand in a chain is empty.
data DOC = Whole (Layouts NOTE) | Beside (DOC) Bool (DOC) | Above (DOC) Bool (DOC)
  deriving Generic

layouts :: DOC -> Layouts NOTE
layouts (Whole whole) = whole
layouts (Beside left gap right) = row left gap (layouts right)
  where
    row (Beside a inner b) outer rest = row a inner (row b outer rest)
    row doc outer rest = beside outer (layouts doc) rest
layouts (Above upper apart lower) = column upper apart (layouts lower)
  where
    column (Above a inner b) outer rest = column a inner (column b outer rest)
    column doc outer rest = above outer (layouts doc) 0 rest

instance Prelude.Semigroup (DOC) where
  (<>) = (<>)

instance Monoid (DOC) where
  mempty = empty

instance IsString (DOC) where
  fromString s = text s

instance Show (DOC) where
  showsPrec _ doc rest = fullRender PageMode (lineLength style) (ribbonsPerLine style) txtPrinter rest doc

instance Eq (DOC) where
  x == y = render x == render y

instance NFData (DOC) where
  rnf doc = rnf (render doc)

-- Text

empty :: DOC
empty = Whole End

isEmpty :: DOC -> Bool
isEmpty (Whole End) = True
isEmpty _ = False

char :: Char -> DOC
char c = Whole (piece (Chr c) 1 End)

text, ptext, zeroWidthText :: String -> DOC
text s = sizedText (length s) s
ptext s = Whole (piece (PStr s) (length s) End)
zeroWidthText s = sizedText 0 s

sizedText :: Int -> String -> DOC
sizedText width s = Whole (piece (Str s) width End)

int :: Int -> DOC
int n = text (show n)

integer :: Integer -> DOC
integer n = text (show n)

float :: Float -> DOC
float x = text (show x)

double :: Double -> DOC
double x = text (show x)

rational :: Rational -> DOC
rational x = text (show x)

semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace :: DOC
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

parens, brackets, braces, quotes, doubleQuotes :: DOC -> DOC
parens doc = lparen <> doc <> rparen
brackets doc = lbrack <> doc <> rbrack
braces doc = lbrace <> doc <> rbrace
quotes doc = char '\'' <> doc <> char '\''
doubleQuotes doc = char '"' <> doc <> char '"'

maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes :: Bool -> DOC -> DOC
maybeParens wanted = if wanted then parens else id
maybeBrackets wanted = if wanted then brackets else id
maybeBraces wanted = if wanted then braces else id
maybeQuotes wanted = if wanted then quotes else id
maybeDoubleQuotes wanted = if wanted then doubleQuotes else id

-- Combinations

(<>), (<+>), ($$), ($+$) :: DOC -> DOC -> DOC
left <> right = joined Beside False left right
left <+> right = joined Beside True left right
upper $$ lower = joined Above False upper lower
upper $+$ lower = joined Above True upper lower

joined :: (DOC -> Bool -> DOC -> DOC) -> Bool -> DOC -> DOC -> DOC
joined node flag x y
  | isEmpty y = x
  | isEmpty x = y
  | otherwise = node x flag y

hcat, hsep, vcat, sep, cat, fsep, fcat :: [DOC] -> DOC
hcat docs = Whole (foldr (beside False . layouts) End docs)
hsep docs = Whole (foldr (beside True . layouts) End docs)
vcat docs = Whole (foldr (\doc -> above False (layouts doc) 0) End docs)
sep docs = Whole (separate True (map layouts docs))
cat docs = Whole (separate False (map layouts docs))
fsep docs = Whole (fill True (map layouts docs))
fcat docs = Whole (fill False (map layouts docs))

nest :: Int -> DOC -> DOC
nest k doc = Whole (indent k (layouts doc))

hang :: DOC -> Int -> DOC -> DOC
hang heading k body = sep [heading, nest k body]

punctuate :: DOC -> [DOC] -> [DOC]
punctuate mark (doc : docs@(_ : _)) = (doc <> mark) : punctuate mark docs
punctuate _ docs = docs

-- | The first, unless it has no layout. A document that was made by the functions here always has one.
first :: DOC -> DOC -> DOC
first doc other = case layouts doc of { Impossible -> other; _ -> doc }

reduceDoc :: DOC -> DOC
reduceDoc doc = Whole (layouts doc)

-- Rendering

render :: DOC -> String
render doc = renderStyle style doc

renderStyle :: Style -> DOC -> String
renderStyle (Style how width ribbons) doc = fullRender how width ribbons txtPrinter [] doc

fullRender :: Mode -> Int -> Float -> (TextDetails -> r -> r) -> r -> DOC -> r
fullRender how width ribbons put end doc = foldChosen (Style how width ribbons) visible end (layouts doc)
  where
    visible (NoAnnot details _) rest = put details rest
    visible _ rest = rest
