{-# LANGUAGE FlexibleInstances #-}
-- | The combinators of "Text.PrettyPrint", over documents that number their unique names from zero.
module Language.Haskell.TH.PprLib
  ( Doc, PprM, to_HPJ_Doc, pprName, pprName', isEmpty
  , empty, semi, comma, colon, dcolon, space, equals, arrow, lparen, rparen, lbrack, rbrack, lbrace, rbrace
  , text, ptext, char, int, integer, float, double, rational, parens, brackets, braces, quotes, doubleQuotes
  , (<>), (<+>), ($$), ($+$), hcat, hsep, vcat, sep, cat, fsep, fcat, nest, hang, punctuate
  ) where

import Control.Monad.Trans.State.Lazy (State, evalState, state)
import qualified Data.Map as Map
import Lazyvm.Template.Name
import Prelude hiding ((<>))
import qualified Text.PrettyPrint as P

infixl 6 <>, <+>
infixl 5 $$, $+$

-- | The state has the number of each unique name so far.
newtype PprM a = PprM { numbering :: State (Map.Map Name Uniq) a }

type Doc = PprM P.Doc

instance Functor PprM where
  fmap f = PprM . fmap f . numbering

instance Applicative PprM where
  pure = PprM . pure
  f <*> x = PprM (numbering f <*> numbering x)

instance Monad PprM where
  action >>= next = PprM (numbering action >>= numbering . next)

instance Show Doc where
  show = P.render . to_HPJ_Doc

to_HPJ_Doc :: Doc -> P.Doc
to_HPJ_Doc doc = evalState (numbering doc) Map.empty

pprName :: Name -> Doc
pprName = pprName' Alone

pprName' :: NameIs -> Name -> Doc
pprName' place name@(Name base (NameU _)) = PprM (state number) >>= text . showName' place . Name base . NameU
  where
    number seen = case Map.lookup name seen of
      Just known -> (known, seen)
      Nothing -> let new = toInteger (Map.size seen) in (new, Map.insert name new seen)
pprName' place name = text (showName' place name)

isEmpty :: Doc -> PprM Bool
isEmpty = fmap P.isEmpty

empty, semi, comma, colon, dcolon, space, equals, arrow, lparen, rparen, lbrack, rbrack, lbrace, rbrace :: Doc
empty = pure P.empty
semi = char ';'
comma = char ','
colon = char ':'
dcolon = text "::"
space = char ' '
equals = char '='
arrow = text "->"
lparen = char '('
rparen = char ')'
lbrack = char '['
rbrack = char ']'
lbrace = char '{'
rbrace = char '}'

text, ptext :: String -> Doc
text = pure . P.text
ptext = text

char :: Char -> Doc
char = pure . P.char

int :: Int -> Doc
int = text . show

integer :: Integer -> Doc
integer = text . show

float :: Float -> Doc
float = text . show

double :: Double -> Doc
double = text . show

rational :: Rational -> Doc
rational = text . show

parens, brackets, braces, quotes, doubleQuotes :: Doc -> Doc
parens = fmap P.parens
brackets = fmap P.brackets
braces = fmap P.braces
quotes = fmap P.quotes
doubleQuotes = fmap P.doubleQuotes

(<>), (<+>), ($$), ($+$) :: Doc -> Doc -> Doc
(<>) = liftA2 (P.<>)
(<+>) = liftA2 (P.<+>)
($$) = liftA2 (P.$$)
($+$) = liftA2 (P.$+$)

hcat, hsep, vcat, sep, cat, fsep, fcat :: [Doc] -> Doc
hcat = fmap P.hcat . sequence
hsep = fmap P.hsep . sequence
vcat = fmap P.vcat . sequence
sep = fmap P.sep . sequence
cat = fmap P.cat . sequence
fsep = fmap P.fsep . sequence
fcat = fmap P.fcat . sequence

nest :: Int -> Doc -> Doc
nest = fmap . P.nest

hang :: Doc -> Int -> Doc -> Doc
hang first depth = liftA2 (`P.hang` depth) first

punctuate :: Doc -> [Doc] -> [Doc]
punctuate mark (doc : rest@(_ : _)) = (doc <> mark) : punctuate mark rest
punctuate _ docs = docs
