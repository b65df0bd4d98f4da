{-# LANGUAGE TemplateHaskell, QuasiQuotes, GADTs, TypeFamilies, PatternSynonyms, DerivingStrategies, RecursiveDo #-}
-- Splices of each sort, and the hygiene of their names.
import Language.Haskell.TH
import Make

shapes
$(numbered "first" 1)
numbered "second" 10
[number| answer |]

cube :: Int -> $([t| Int |])
cube x = $$(power 3 [|| x ||])

describe :: [number||] -> String
describe [number|0|] = "zero"
describe _ = "other"

main :: IO ()
main = do
  print (cube 3, $(select 2 3) ('a', 'b', 'c'), first, second, answer, [number|12|], map describe [0, 1])
  print (Circle 1 :: Shape (), 1 + 1 :* 2, evaluate (Pair (Number 1) (Number Zero)), name True, 'c' :: Label Bool, secret)
  print (both, ones)
  let $swapped = (1, 2)
  print (left, right, (\ $swapped -> left) ('a', 'b'))
  print ($settings, $(select [number|1|] $([| 2 |])) ("nested", ()))
  print (let x = 1 in $(capture [| x |]), $loose)
  print ((\y -> $(local "y")) True, $(local "missing"))
  putStrLn $(location >>= \here -> stringE (show (loc_module here, loc_start here, loc_end here)))
  print $(recover [| "recovered" |] (reify (mkName "Missing") >> [| "found" |]))
  print $(runIO (pure (6 :: Int)) >>= \n -> [| n * 7 |])
  print $(mapM isExtEnabled [GADTs, Arrows] >>= \flags -> [| flags |])
