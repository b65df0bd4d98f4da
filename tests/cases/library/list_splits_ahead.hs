-- Splitting a list that is partly evaluated looks at nothing that its consumer has not asked for.
import Control.Exception (evaluate)

-- So many evaluated cells, and then the rest.
ready :: Int -> a -> [a] -> [a]
ready n x rest = if n == 0 then rest else let more = ready (n - 1) x rest in more `seq` x `seq` (x : more)

-- Its tail is a thunk.
unready :: a -> [a]
unready x = x : error "tail"
{-# NOINLINE unready #-}

main :: IO ()
main = mapM_ check [0, 1, 23, 24, 25, 26, 49, 50, 100]
  where
    check n = do
      text <- evaluate (ready n 'a' (unready 'b'))
      holed <- evaluate (ready n 'a' ('b' : error "element" : "c\nd e"))
      whole <- evaluate (ready n 'a' ('\n' : ready n 'b' " c\n\n"))
      pairs <- evaluate (ready n (1 :: Int, 'x') ((2, 'y') : error "pair" : []))
      print
        ( [last (take (n + 1) (head (split input))) | split <- [lines, words], input <- [text, holed]]
        , map length (lines whole)
        , map length (words whole)
        , (length (fst (splitAt (n + 1) text)), take 1 (snd (splitAt n text)), length (snd (splitAt n whole)))
        , let (xs, ys) = unzip pairs in (sum (take (n + 1) xs), ys !! n)
        )
