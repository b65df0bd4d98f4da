-- | Reads the regular expressions of POSIX, basic or extended, with GNU's escapes. A character is a byte.
module Lazyvm.Regex.Syntax (Regex (..), Place (..), Options (..), Mistake (..), parse, foldCase, isWordChar) where

import Data.Bifunctor (first)
import Data.Char
import Data.Maybe (fromMaybe)

data Regex
  = One (Char -> Bool)
  | Sequence [Regex]
  | Either Regex Regex
  | Repeat Int (Maybe Int) Regex
  | Group Int Regex
  | Again Int -- ^ What a group has matched.
  | At Place

data Place = LineStart | LineEnd | TextStart | TextEnd | WordStart | WordEnd | Boundary | NoBoundary

data Options = Options { extended, ignoresCase, byLines :: Bool }

-- | In the order of C's codes, from 3.
data Mistake = BadCollation | BadClass | LastEscape | BadReference | OpenBracket | OpenGroup | OpenBrace | BadCount | BadRange | TooLarge | BadRepeat
  deriving Enum

foldCase :: Options -> Char -> Char
foldCase options c = if ignoresCase options && isAscii c then toLower c else c

isWordChar :: Char -> Bool
isWordChar c = isAscii c && isAlphaNum c || c == '_'

-- | The operator that the text starts with. In a basic expression most take a backslash.
operator :: Options -> String -> Maybe (Char, String)
operator options text = case text of
  '*' : rest -> Just ('*', rest)
  '\\' : c : rest | not (extended options) && c `elem` "(){}|+?" -> Just (c, rest)
  c : rest | extended options && c `elem` "(){}|+?" -> Just (c, rest)
  _ -> Nothing

-- | Gives the expression and its number of groups.
parse :: Options -> String -> Either Mistake (Regex, Int)
parse options whole = (\(regex, groups, _) -> (regex, groups)) <$> choices False 0 whole
  where
    -- Each takes whether a group is open, and how many have started.
    choices inGroup groups text = items inGroup groups [] text >>= \found@(left, more, rest) -> case operator options rest of
      Just ('|', after) -> (\(right, most, end) -> (Either left right, most, end)) <$> choices inGroup more after
      _ -> Right found

    items inGroup groups done text = case (operator options text, text) of
      (_, []) -> finish
      (Just ('|', _), _) -> finish
      (Just (')', _), _) | inGroup -> finish | not (extended options) -> Left OpenGroup
      (Just ('(', rest), _) -> choices True (groups + 1) rest >>= \(inner, more, after) -> case operator options after of
        Just (')', end) -> items inGroup more (Group (groups + 1) inner : done) end
        _ -> Left OpenGroup
      (Just (c, rest), _) | c `elem` "*+?{" -> case done of
        latest : earlier | not (isAnchor latest) -> counts c rest >>= \((least, most), after) ->
          items inGroup groups (Repeat least most latest : earlier) after
        _ | extended options || c == '{' -> Left BadRepeat
          | otherwise -> add (literal c) rest
      (_, '^' : rest) | extended options || null done -> add (At LineStart) rest
      (_, '$' : rest) | extended options || null rest || maybe False ((`elem` "|)") . fst) (operator options rest) -> add (At LineEnd) rest
      (_, '.' : rest) -> add (One (allBut (const False))) rest
      (_, '[' : '^' : rest) -> bracket rest >>= \(test, after) -> add (One (allBut (eitherCase test))) after
      (_, '[' : rest) -> bracket rest >>= \(test, after) -> add (One (eitherCase test)) after
      (_, "\\") -> Left LastEscape
      (_, '\\' : c : rest)
        | c >= '1' && c <= '9' -> if digitToInt c > groups then Left BadReference else add (Again (digitToInt c)) rest
        | otherwise -> add (fromMaybe (literal c) (lookup c escapes)) rest
      (_, c : rest) -> add (literal c) rest
      where
        finish = Right (Sequence (reverse done), groups, text)
        add regex = items inGroup groups (regex : done)

    isAnchor regex = case regex of { At _ -> True; _ -> False }
    literal c = let folded = foldCase options c in One ((== folded) . foldCase options)
    eitherCase test c = test c || ignoresCase options && isAscii c && (test (toLower c) || test (toUpper c))
    allBut test c = not (test c || byLines options && c == '\n')

    counts '*' rest = Right ((0, Nothing), rest)
    counts '+' rest = Right ((1, Nothing), rest)
    counts '?' rest = Right ((0, Just 1), rest)
    counts _ text = case number text of
      (least, ',' : rest) -> case number rest of (most, after) -> closed (fromMaybe 0 least) most after
      (Just exactly, rest) -> closed exactly (Just exactly) rest
      (Nothing, rest) -> Left (if null rest then OpenBrace else BadCount)
    closed least most text = case operator options text of
      Just ('}', rest) | maybe False (< least) most -> Left BadCount
                       | fromMaybe least most > 32767 -> Left TooLarge
                       | otherwise -> Right ((least, most), rest)
      _ -> Left (if '}' `elem` text then BadCount else OpenBrace)
    number = first (\digits -> if null digits then Nothing else Just (fromInteger (min 32768 (read digits)))) . span isDigit

escapes :: [(Char, Regex)]
escapes =
  [ ('w', One isWordChar), ('W', One (not . isWordChar)), ('s', One isBlank), ('S', One (not . isBlank))
  , ('b', At Boundary), ('B', At NoBoundary), ('<', At WordStart), ('>', At WordEnd), ('`', At TextStart), ('\'', At TextEnd) ]
  where isBlank c = isAscii c && isSpace c

-- | Reads up to the closing bracket, which stands for itself if it comes first.
bracket :: String -> Either Mistake (Char -> Bool, String)
bracket text = member text >>= \(test, rest) -> case rest of
  ']' : after -> Right (test, after)
  _ -> first (\others c -> test c || others c) <$> bracket rest
  where
    member ('[' : ':' : rest) = named ':' rest >>= \(name, after) ->
      maybe (Left BadClass) (\test -> Right (\c -> isAscii c && test c, after)) (lookup name classes)
    member start = single start >>= \(low, rest) -> case rest of
      '-' : more@(c : _) | c /= ']' -> single more >>= \(high, after) ->
        if high < low then Left BadRange else Right (\x -> x >= low && x <= high, after)
      _ -> Right ((== low), rest)
    single ('[' : mark : rest) | mark `elem` ".=" = named mark rest >>= \(name, after) -> case name of
      [c] -> Right (c, after)
      _ -> Left BadCollation
    single (c : rest) = Right (c, rest)
    single [] = Left OpenBracket
    named mark (c : ']' : rest) | c == mark = Right ("", rest)
    named mark (c : rest) = first (c :) <$> named mark rest
    named _ [] = Left OpenBracket

classes :: [(String, Char -> Bool)]
classes =
  [ ("alnum", isAlphaNum), ("alpha", isAlpha), ("blank", (`elem` " \t")), ("cntrl", isControl), ("digit", isDigit)
  , ("graph", isGraphic), ("lower", isLower), ("print", isPrint), ("punct", \c -> isGraphic c && not (isAlphaNum c))
  , ("space", isSpace), ("upper", isUpper), ("xdigit", isHexDigit) ]
  where isGraphic c = isPrint c && c /= ' '
