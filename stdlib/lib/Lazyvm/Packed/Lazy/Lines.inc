-- Lines and words of a lazy packed string of characters. IS_SPACE says what separates words.

lines, words :: PACKED -> [PACKED]
lines whole = fields False 10 whole
words whole = case dropWhile IS_SPACE whole of
  Empty -> []
  text -> case break IS_SPACE text of (word, rest) -> word : words rest

unlines, unwords :: [PACKED] -> PACKED
unlines pieces = let !newline = S.singleton '\n' in List.foldr (\line rest -> line <> Chunk newline rest) Empty pieces
unwords pieces = intercalate (singleton ' ') pieces
