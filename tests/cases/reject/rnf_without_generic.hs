import Control.DeepSeq

data Item = Item [Int]

instance NFData Item

main :: IO ()
main = print (rnf (Item []))
