{-# LANGUAGE CPP, DeriveFunctor, DeriveGeneric, StandaloneDeriving #-}
-- | Documents whose parts may carry annotations.
module Text.PrettyPrint.Annotated.HughesPJ
  ( Doc, TextDetails (..), char, text, ptext, sizedText, zeroWidthText, int, integer, float, double, rational
  , semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace
  , parens, brackets, braces, quotes, doubleQuotes, maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes
  , empty, (<>), (<+>), hcat, hsep, ($$), ($+$), vcat, sep, cat, fsep, fcat, nest, hang, punctuate, isEmpty
  , render, Style (..), style, renderStyle, Mode (..), fullRender, first, reduceDoc
  , AnnotDetails (..), annotate, Span (..), renderSpans, renderDecorated, renderDecoratedM, fullRenderAnn
  ) where

#define DOC Doc a
#define NOTE a
#include "../../../Lazyvm/Pretty/Documents.inc"

-- Annotations

deriving instance Functor Doc

annotate :: a -> Doc a -> Doc a
annotate note doc = Whole (Text AnnotStart 0 (beside False (layouts doc) (Text (AnnotEnd note) 0 End)))

fullRenderAnn :: Mode -> Int -> Float -> (AnnotDetails a -> r -> r) -> r -> Doc a -> r
fullRenderAnn how width ribbons put end doc = foldChosen (Style how width ribbons) put end (layouts doc)

-- | As 'foldChosen' in the usual style, given what to do with text and at each end of an annotation.
foldAnnotated :: (String -> r -> r) -> (a -> r -> r) -> (a -> r -> r) -> r -> Doc a -> r
foldAnnotated plain opens closes end doc = snd (foldChosen style step ([], end) (layouts doc))
  where
    step details ~(pending, rest) = case details of
      NoAnnot shown _ -> (pending, plain (txtPrinter shown "") rest)
      AnnotEnd note -> (note : pending, closes note rest)
      AnnotStart -> (drop 1 pending, foldr opens rest (take 1 pending))

renderDecorated :: (a -> String) -> (a -> String) -> Doc a -> String
renderDecorated opening closing = foldAnnotated (++) ((++) . opening) ((++) . closing) ""

renderDecoratedM :: Monad m => (a -> m r) -> (a -> m r) -> (String -> m r) -> m r -> Doc a -> m r
renderDecoratedM opening closing plain = foldAnnotated ((>>) . plain) ((>>) . opening) ((>>) . closing)

data Span a = Span { spanStart :: !Int, spanLength :: !Int, spanAnnotation :: a }
  deriving (Eq, Show, Functor)

-- | The spans are in the order of their starts.
renderSpans :: Doc a -> (String, [Span a])
renderSpans doc = (render doc, snd (foldAnnotated plain opens closes (const ([], [])) doc 0))
  where
    plain shown rest at = rest $! at + length shown
    closes _ rest at = case rest at of (ends, spans) -> (at : ends, spans)
    opens note rest at = case rest at of (ends, spans) -> (drop 1 ends, [Span at (end - at) note | end <- take 1 ends] ++ spans)
