data T = T
instance Ord T where compare _ _ = EQ

main :: IO ()
main = return ()
