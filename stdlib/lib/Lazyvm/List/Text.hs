{-# LANGUAGE BangPatterns, NoImplicitPrelude #-}
-- | Strings as lines and words.
module Lazyvm.List.Text (lines, unlines, words, unwords) where

import Lazyvm.Base
import Lazyvm.Char (isSpace)
import Lazyvm.List.Ahead

lines :: String -> [String]
lines [] = []
lines text = let (line, others) = splitLine stride text in line : others

-- | The first line and the lines after it. A line is given out before its end is known.
-- See Note [Running ahead].
splitLine :: Int -> String -> (String, [String])
splitLine !_ [] = ([], [])
splitLine _ ('\n' : rest) = ([], lines rest)
splitLine room (c : rest)
  | room > 0 && startsEvaluated rest = case splitLine (room - 1) rest of (line, others) -> (c : line, others)
  | otherwise = let (line, others) = splitLine stride rest in (c : line, others)

words :: String -> [String]
words [] = []
words (c : rest)
  | isSpace c = words rest
  | otherwise = case wordFrom stride c rest of (word, others) -> word : others

splitWord :: Int -> String -> (String, [String])
splitWord !_ [] = ([], [])
splitWord room (c : rest)
  | isSpace c = ([], words rest)
  | otherwise = wordFrom room c rest

-- | The word that starts with a character, and the words after it.
wordFrom :: Int -> Char -> String -> (String, [String])
wordFrom room c rest
  | room > 0 && startsEvaluated rest = case splitWord (room - 1) rest of (word, others) -> (c : word, others)
  | otherwise = let (word, others) = splitWord stride rest in (c : word, others)
{-# INLINE wordFrom #-}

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
