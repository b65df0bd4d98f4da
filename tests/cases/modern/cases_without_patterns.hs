{-# LANGUAGE LambdaCase #-}
-- With no patterns, `\cases` is a multi-way `if`.
sign :: Int -> String
sign n = \cases
  | n < 0 -> "negative"
  | n > 0 -> "positive"
  | otherwise -> "zero"

main :: IO ()
main = print (map sign [-1, 0, 1], \cases { | False -> 'a' | True -> 'b' })
