{-# LANGUAGE BangPatterns #-}
-- | Finds the leftmost longest match of a regular expression.
--
-- It backtracks, but takes no choice twice at one position, so the time is within the product of the two
-- lengths. With back-references, the groups that they name are part of the position. Among the longest
-- matches, the groups are those of the first that a greedy search finds.
module Lazyvm.Regex.Match (Matcher, compile, Subject (..), search) where

import Data.ByteString.Char8 (ByteString)
import qualified Data.ByteString.Char8 as Bytes
import qualified Data.IntMap.Strict as IntMap
import Lazyvm.Regex.Syntax

-- | A choice has a number of its own, and tries its first way first. Group @n@ has the marks @2n@ and @2n + 1@.
data Node = Take (Char -> Bool) Node | Choice Int Node Node | Mark Int Node | Check Place Node | Same Int Node | Accept

-- | It has the number of choices, and the groups that are referred to.
data Matcher = Matcher Options Node Int [Int]

compile :: Options -> Regex -> Matcher
compile options whole = case build (Group 0 whole) (Accept, 0) of (start, choices) -> Matcher options start choices (referred whole)
  where
    -- Puts the nodes of an expression before another, and passes on the first number that is free.
    build regex following@(next, free) = case regex of
      One test -> (Take test next, free)
      Again group -> (Same group next, free)
      At place -> (Check place next, free)
      Sequence parts -> foldr build following parts
      Group group inner -> case build inner (Mark (2 * group + 1) next, free) of (node, used) -> (Mark (2 * group) node, used)
      Either left right -> let { (second, used) = build right (next, free + 1); (first, most) = build left (next, used) }
        in (Choice free first second, most)
      Repeat 1 Nothing inner -> let loop@(body, _) = build inner (Choice free body next, free + 1) in loop
      Repeat 0 Nothing inner -> build (Either (Repeat 1 Nothing inner) (Sequence [])) following
      Repeat 0 (Just 0) _ -> following
      Repeat 0 most inner -> build (Either (Repeat 1 most inner) (Sequence [])) following
      Repeat least most inner -> build inner (build (Repeat (least - 1) (subtract 1 <$> most) inner) following)
    referred regex = case regex of
      Again group -> [group]
      Sequence parts -> concatMap referred parts
      Either left right -> referred left ++ referred right
      Repeat _ _ inner -> referred inner
      Group _ inner -> referred inner
      _ -> []

-- | A text, and whether its two ends are those of lines.
data Subject = Subject ByteString Bool Bool

type Marks = IntMap.IntMap Int

-- | The choices that have been taken, and the marks of the longest match so far.
data Progress = Progress !(IntMap.IntMap [[Maybe (Int, Int)]]) !(Maybe Marks)

groupIn :: Marks -> Int -> Maybe (Int, Int)
groupIn marks group = (,) <$> IntMap.lookup (2 * group) marks <*> IntMap.lookup (2 * group + 1) marks

-- | Gives where each group starts and ends. Group 0 is the whole match.
search :: Matcher -> Subject -> Maybe (Int -> Maybe (Int, Int))
search (Matcher options start choices referred) (Subject text startsLine endsLine) = from 0 IntMap.empty
  where
    size = Bytes.length text
    from at seen = case go start at IntMap.empty (Progress seen Nothing) of
      Progress _ (Just marks) -> Just (groupIn marks)
      Progress taken Nothing -> if at >= size then Nothing else from (at + 1) (snd (IntMap.split ((at + 1) * choices - 1) taken))

    go node !at marks progress@(Progress seen best) = case node of
      Take test next -> if holds test at then go next (at + 1) marks progress else progress
      Mark mark next -> go next at (IntMap.insert mark at marks) progress
      Check place next -> if isAt place at then go next at marks progress else progress
      Same group next -> case groupIn marks group of
        Just (begin, end) | part begin (end - begin) == part at (end - begin) -> go next (at + end - begin) marks progress
        _ -> progress
      Choice number first second
        | groups `elem` IntMap.findWithDefault [] key seen -> progress
        | otherwise -> go second at marks $! go first at marks (Progress (IntMap.insertWith (++) key [groups] seen) best)
        where { key = at * choices + number; groups = map (groupIn marks) referred }
      Accept -> if maybe True (\earlier -> earlier IntMap.! 1 < at) best then Progress seen (Just marks) else progress

    holds test at = maybe False test (Bytes.indexMaybe text at)
    part at count = Bytes.map (foldCase options) (Bytes.take count (Bytes.drop at text))
    isAt place at = case place of
      LineStart -> if at == 0 then startsLine else byLines options && holds (== '\n') (at - 1)
      LineEnd -> if at == size then endsLine else byLines options && holds (== '\n') at
      TextStart -> at == 0
      TextEnd -> at == size
      WordStart -> not before && after
      WordEnd -> before && not after
      Boundary -> before /= after
      NoBoundary -> before == after
      where { before = holds isWordChar (at - 1); after = holds isWordChar at }
