f :: Monad m => m (Maybe a) -> m a
f m = do
  Just x <- m
  return x

main :: IO ()
main = return ()
