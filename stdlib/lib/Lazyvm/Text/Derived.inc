-- The operations that strict and lazy texts define alike, from their others. SIZE counts characters.

infixr 5 `cons`

toTitle :: Text -> Text
toTitle whole = pack (Case.titled (unpack whole))

dropAround :: (Char -> Bool) -> Text -> Text
dropAround test whole = dropWhileEnd test (dropWhile test whole)
{-# INLINE dropAround #-}

strip, stripStart, stripEnd :: Text -> Text
strip whole = stripEnd (stripStart whole)
stripStart whole = dropWhile isSpace whole
stripEnd whole = dropWhileEnd isSpace whole

justifyLeft, justifyRight, center :: SIZE -> Char -> Text -> Text
justifyLeft width c whole = whole <> replicate (width - length whole) (singleton c)
justifyRight width c whole = replicate (width - length whole) (singleton c) <> whole
center width c whole = concat [replicate (spare - half) (singleton c), whole, replicate half (singleton c)]
  where
    spare = max 0 (width - length whole)
    half = spare `quot` 2

compareLength :: Text -> SIZE -> Ordering
compareLength whole n
  | n < 0 || not (null (drop n whole)) = GT
  | otherwise = compare (length whole) n

chunksOf :: SIZE -> Text -> [Text]
chunksOf n whole = case splitAt n whole of (piece, rest) -> if null piece then [] else piece : chunksOf n rest

split :: (Char -> Bool) -> Text -> [Text]
split test whole = go whole
  where go text = case break test text of (piece, rest) -> piece : if null rest then [] else go (tail rest)
{-# INLINE split #-}

breakOnEnd :: Text -> Text -> (Text, Text)
breakOnEnd needle whole = case breakOn (reverse needle) (reverse whole) of (after, before) -> (reverse before, reverse after)

zipWith :: (Char -> Char -> Char) -> Text -> Text -> Text
zipWith f x y = pack [f a b | (a, b) <- zip x y]

unfoldrN :: SIZE -> (a -> Maybe (Char, a)) -> a -> Text
unfoldrN limit next seed = pack (List.take (fromIntegral limit) (List.unfoldr next seed))

spanM, spanEndM :: Monad m => (Char -> m Bool) -> Text -> m (Text, Text)
spanM test whole = passing test (unpack whole) >>= \n -> return (splitAt n whole)
spanEndM test whole = passing test (unpack (reverse whole)) >>= \n -> return (dropEnd n whole, takeEnd n whole)
{-# INLINE spanM #-}
{-# INLINE spanEndM #-}
