module Grammar (json) where

import Combinators
import Data.Char (digitToInt, isDigit)
import Data.List (foldl')
import Json

number :: Parser Int
number = token $ do
  sign <- negate <$ char '-' <|> pure id
  ds   <- some (satisfy isDigit)
  return (sign (foldl' (\n d -> 10 * n + digitToInt d) 0 ds))

quoted :: Parser String
quoted = token (char '"' *> many (escape <|> satisfy (`notElem` "\"\\")) <* char '"')
  where
    escape = char '\\' *> ('\n' <$ char 'n' <|> char '"' <|> char '\\')

json :: Parser Json
json =  Null <$ symbol "null"
    <|> Boolean True <$ symbol "true"
    <|> Boolean False <$ symbol "false"
    <|> Number <$> number
    <|> Text <$> quoted
    <|> Array <$> bracketed "[" json "]"
    <|> Object <$> bracketed "{" member "}"
  where
    member                 = (,) <$> quoted <* symbol ":" <*> json
    bracketed open p close = symbol open *> sepBy p (symbol ",") <* symbol close
