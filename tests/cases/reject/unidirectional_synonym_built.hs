{-# LANGUAGE PatternSynonyms #-}

pattern P x <- Just x
y = P 1

main :: IO ()
main = return ()
