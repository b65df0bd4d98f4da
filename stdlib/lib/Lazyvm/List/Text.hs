{-# LANGUAGE NoImplicitPrelude #-}
-- | Strings as lines and words.
module Lazyvm.List.Text (lines, unlines, words, unwords) where

import Lazyvm.Base
import Lazyvm.Char (isSpace)

lines :: String -> [String]
lines [] = []
lines text = let (line, others) = splitLine text in line : others

-- | The first line and the lines after it. A line is given out before its end is known.
splitLine :: String -> (String, [String])
splitLine [] = ([], [])
splitLine ('\n' : rest) = ([], lines rest)
splitLine (c : rest) = let (line, others) = splitLine rest in (c : line, others)

words :: String -> [String]
words [] = []
words (c : rest)
  | isSpace c = words rest
  | otherwise = let (word, others) = splitWord rest in (c : word) : others

splitWord :: String -> (String, [String])
splitWord [] = ([], [])
splitWord (c : rest)
  | isSpace c = ([], words rest)
  | otherwise = let (word, others) = splitWord rest in (c : word, others)

unlines :: [String] -> String
unlines [] = []
unlines (line : others) = lineThen line others

lineThen :: String -> [String] -> String
lineThen [] others = '\n' : unlines others
lineThen (c : rest) others = c : lineThen rest others

unwords :: [String] -> String
unwords [] = []
unwords (word : others) = wordThen word others

wordThen :: String -> [String] -> String
wordThen (c : rest) others = c : wordThen rest others
wordThen [] [] = []
wordThen [] (word : others) = ' ' : wordThen word others
