module Combinators where

import Control.Monad (ap, liftM)
import Data.Char (isSpace)

newtype Parser a = Parser { runParser :: String -> Maybe (a, String) }

instance Functor Parser where
  fmap = liftM

instance Applicative Parser where
  pure x = Parser (\s -> Just (x, s))
  (<*>)  = ap

instance Monad Parser where
  p >>= f = Parser $ \s -> case runParser p s of
    Nothing        -> Nothing
    Just (x, rest) -> runParser (f x) rest

infixl 3 <|>

(<|>) :: Parser a -> Parser a -> Parser a
p <|> q = Parser $ \s -> maybe (runParser q s) Just (runParser p s)

satisfy :: (Char -> Bool) -> Parser Char
satisfy ok = Parser $ \s -> case s of
  c : rest | ok c -> Just (c, rest)
  _               -> Nothing

char :: Char -> Parser Char
char = satisfy . (==)

many, some :: Parser a -> Parser [a]
many p = some p <|> pure []
some p = (:) <$> p <*> many p

sepBy :: Parser a -> Parser b -> Parser [a]
sepBy p sep = (:) <$> p <*> many (sep *> p) <|> pure []

token :: Parser a -> Parser a
token p = p <* many (satisfy isSpace)

symbol :: String -> Parser String
symbol = token . mapM char
