-- Prints as much of a value as is defined.
say :: Show a => a -> IO ()
say x = defined (show x) 0 []
{-# NOINLINE say #-}

defined :: String -> Int -> String -> IO ()
defined text n seen = E.try (E.evaluate (case text of { c : _ | n < 150 -> c `seq` text; _ -> [] })) >>= \case
  Left (_ :: E.SomeException) -> putStrLn (reverse seen ++ "_|_")
  Right (c : rest) -> defined rest (n + 1) (c : seen)
  Right [] -> putStrLn (reverse seen)

-- Runs a check on numbers that the compiler cannot see.
check :: Int -> (Int -> IO ()) -> IO ()
check n run = mapM_ (\i -> run i `E.catch` \(_ :: E.SomeException) -> putStrLn "raised") [0, 3, n]
{-# NOINLINE check #-}

