{-# LANGUAGE TaggedRecords #-}

-- Run it with `lazyvm run examples/ccs/Main.hs`. No process has a signature: try `:type pipe`
-- in `lazyvm repl examples/ccs/Main.hs`.
import CCS

-- Sends each of a list on `out`.
source [] = stop
source (x : xs) = send #out x (source xs)

-- Takes messages on `inp`, and passes each on, changed.
mapper f = receive #inp (\x -> send #out (f x) (mapper f))

sink describe = receive #inp (\x -> emit (describe x) (sink describe))

-- Connects the `out` of one process to the `inp` of another, by a channel that nobody else sees.
pipe p q =
  restrict (\c r -> (tmp = c | r)) $
    relabel (\r -> (out = #tmp r | r)) p <|> relabel (\r -> (inp = #tmp r | r)) q

-- A counter that is told to go up, or asked for its value.
counter n = receive #up (\() -> counter (n + 1)) <+> send #value n stop

client = send #up () (send #up () (receive #value (\n -> emit ("counted " ++ show (n :: Int)) stop)))

main :: IO ()
main = do
  -- `inp` and `out` carry numbers at one joint, and strings at the next.
  run (source [1, 2, 3 :: Int] `pipe` (mapper (`replicate` '*') `pipe` sink ("got " ++)))
  run (restrict (\c r -> (up = c | r)) (restrict (\c r -> (value = c | r)) (counter 0 <|> client)))
