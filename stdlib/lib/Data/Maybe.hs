-- | Optional values.
module Data.Maybe
  ( Maybe (..), maybe, isJust, isNothing, fromJust, fromMaybe, listToMaybe, maybeToList, catMaybes, mapMaybe
  ) where

import Lazyvm.Base (Failure (..), HasCallStack (..), build, foldrList, raise)

isJust, isNothing :: Maybe a -> Bool
isJust (Just _) = True
isJust Nothing = False
isNothing m = not (isJust m)

fromJust :: HasCallStack => Maybe a -> a
fromJust (Just x) = x
fromJust Nothing = raise (ErrorFailure "Maybe.fromJust: Nothing" currentCallStack)

fromMaybe :: a -> Maybe a -> a
fromMaybe _ (Just x) = x
fromMaybe fallback Nothing = fallback

listToMaybe :: [a] -> Maybe a
listToMaybe [] = Nothing
listToMaybe (x : _) = Just x

maybeToList :: Maybe a -> [a]
maybeToList Nothing = []
maybeToList (Just x) = [x]

catMaybes :: [Maybe a] -> [a]
catMaybes ms = [x | Just x <- ms]
{-# INLINE catMaybes #-}

mapMaybe, mapMaybeFused :: (a -> Maybe b) -> [a] -> [b]
mapMaybe _ [] = []
mapMaybe f (x : xs) = case f x of
  Nothing -> mapMaybe f xs
  Just y -> y : mapMaybe f xs
mapMaybeFused f xs = build (\c n -> foldrList (\x r -> case f x of { Nothing -> r; Just y -> c y r }) n xs)
{-# FUSE mapMaybe = mapMaybeFused #-}
