-- Lines and words of a strict packed string of characters. IS_SPACE says what separates words.

lines, words :: PACKED -> [PACKED]
lines VIEW(bytes, from, to) = build (\c n ->
  let go i | i >= to = n
           | otherwise = let { !end = fieldEnd 10 bytes i to; !line = VIEW(bytes, i, end) } in c line (go (end + 1))
  in go from)
words VIEW(bytes, from, to) = build (\c n ->
  let go i = case skip IS_SPACE bytes i to of
        start | start >= to -> n
              | otherwise ->
                  let { !end = skip (not . IS_SPACE) bytes start to; !word = VIEW(bytes, start, end) } in c word (go end)
  in go from)
{-# INLINE lines #-}
{-# INLINE words #-}

unlines, unwords :: [PACKED] -> PACKED
unlines pieces = PACKED (terminateEach 10 (coerce pieces))
unwords [] = empty
unwords pieces = init (PACKED (terminateEach 32 (coerce pieces)))
