-- The unknown name hides neither the mismatch, nor adds an ambiguity.
shown :: String
shown = 'a'

main :: IO ()
main = print (missing shown)
