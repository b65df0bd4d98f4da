{-# LANGUAGE DeriveFunctor #-}
-- | Command-line options in the manner of GNU getopt.
module System.Console.GetOpt (getOpt, getOpt', usageInfo, ArgOrder (..), OptDescr (..), ArgDescr (..)) where

import Data.List (intercalate, isPrefixOf, stripPrefix)

data ArgOrder a = RequireOrder | Permute | ReturnInOrder (String -> a) deriving Functor

data OptDescr a = Option [Char] [String] (ArgDescr a) String deriving Functor

data ArgDescr a = NoArg a | ReqArg (String -> a) String | OptArg (Maybe String -> a) String deriving Functor

-- | What a word, or a letter in a group of short options, turns out to be.
data Item a = Parsed a | Operand String | Unknown String | Problem String

-- | The options, the other arguments, and the errors.
getOpt :: ArgOrder a -> [OptDescr a] -> [String] -> ([a], [String], [String])
getOpt order options arguments = (parsed, operands, problems ++ map unrecognized unknown)
  where
    (parsed, operands, unknown, problems) = getOpt' order options arguments
    unrecognized name = "unrecognized option `" ++ name ++ "'\n"

-- | As 'getOpt', with the unknown options apart, before the errors.
getOpt' :: ArgOrder a -> [OptDescr a] -> [String] -> ([a], [String], [String], [String])
getOpt' order options arguments =
  ([x | Parsed x <- items], [s | Operand s <- items], [s | Unknown s <- items], [s | Problem s <- items])
  where
    items = scan arguments

    scan [] = []
    scan ("--" : rest) = map operand rest
    scan (('-' : '-' : text) : rest) = continue (longOption options text rest)
    scan (('-' : letter : text) : rest) = continue (shortOption options letter text rest)
    scan remaining@(word : rest) = case order of
      RequireOrder -> map Operand remaining
      _ -> operand word : scan rest

    continue (item, rest) = item : scan rest
    operand word = case order of
      ReturnInOrder wrap -> Parsed (wrap word)
      _ -> Operand word

-- | Any prefix names an option, unless it is the whole name of another.
longOption :: [OptDescr a] -> String -> [String] -> (Item a, [String])
longOption options text rest = case if null exact then named (name `isPrefixOf`) else exact of
  [] -> (Unknown ("--" ++ text), rest)
  [Option _ _ argument _] -> case (argument, stripPrefix "=" attached) of
    (NoArg x, Nothing) -> (Parsed x, rest)
    (NoArg _, Just _) -> (Problem ("option `" ++ shown ++ "' doesn't allow an argument\n"), rest)
    (ReqArg make what, value) -> required shown make what value rest
    (OptArg make _, value) -> (Parsed (make value), rest)
  several -> (ambiguous shown several, rest)
  where
    (name, attached) = break (== '=') text
    shown = "--" ++ name
    exact = named (== name)
    named matches = [option | option@(Option _ names _ _) <- options, any matches names]

shortOption :: [OptDescr a] -> Char -> String -> [String] -> (Item a, [String])
shortOption options letter text rest = case [option | option@(Option letters _ _ _) <- options, letter `elem` letters] of
  [] -> (Unknown shown, regrouped)
  [Option _ _ (NoArg x) _] -> (Parsed x, regrouped)
  [Option _ _ (ReqArg make what) _] -> required shown make what value rest
  [Option _ _ (OptArg make _) _] -> (Parsed (make value), rest)
  several -> (ambiguous shown several, rest)
  where
    shown = ['-', letter]
    value = if null text then Nothing else Just text
    regrouped = if null text then rest else ('-' : text) : rest

-- | Takes the value attached to the option, or else the next word.
required :: String -> (String -> a) -> String -> Maybe String -> [String] -> (Item a, [String])
required _ make _ (Just value) rest = (Parsed (make value), rest)
required _ make _ Nothing (value : rest) = (Parsed (make value), rest)
required shown _ what Nothing [] = (Problem ("option `" ++ shown ++ "' requires an argument " ++ what ++ "\n"), [])

ambiguous :: String -> [OptDescr a] -> Item a
ambiguous shown options = Problem (usageInfo ("option `" ++ shown ++ "' is ambiguous; could be one of:") options)

-- | A header, and a table of short forms, long forms and descriptions.
usageInfo :: String -> [OptDescr a] -> String
usageInfo header options = unlines (header : zipWith3 line (aligned shorts) (aligned longs) descriptions)
  where
    (shorts, longs, descriptions) = unzip3 (concatMap usageRows options)
    line short long description = concatMap ("  " ++) [short, long, description]
    aligned cells = let width = maximum (map length cells) in [take width (cell ++ repeat ' ') | cell <- cells]

usageRows :: OptDescr a -> [(String, String, String)]
usageRows (Option letters names argument description) = zip3 (shorts : repeat "") (longs : repeat "") rows
  where
    rows = if null description then [""] else lines description
    shorts = intercalate ", " ['-' : letter : afterShort | letter <- letters]
    longs = intercalate ", " ["--" ++ name ++ afterLong | name <- names]
    (afterShort, afterLong) = case argument of
      NoArg _ -> ("", "")
      ReqArg _ what -> (' ' : what, '=' : what)
      OptArg _ what -> ('[' : what ++ "]", "[=" ++ what ++ "]")
