{-# LANGUAGE CPP, DeriveGeneric #-}
-- | Documents that choose their line breaks to fit a page.
module Text.PrettyPrint.HughesPJ
  ( Doc, TextDetails (..), char, text, ptext, sizedText, zeroWidthText, int, integer, float, double, rational
  , semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace
  , parens, brackets, braces, quotes, doubleQuotes, maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes
  , empty, (<>), (<+>), hcat, hsep, ($$), ($+$), vcat, sep, cat, fsep, fcat, nest, hang, punctuate, isEmpty
  , render, Style (..), style, renderStyle, Mode (..), fullRender, txtPrinter
  , {-# YIELDING #-}, first, reduceDoc
  ) where

#define DOC Doc
#define NOTE ()
#include "../../Lazyvm/Pretty/Documents.inc"
