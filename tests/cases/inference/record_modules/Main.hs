{-# LANGUAGE TaggedRecords #-}
-- A record is the same whether its shape was known where it was built or not.
import Plain
import Shapes

-- It meets more shapes than get code of their own.
first r = #a r

deep :: Int -> Rec (a :: Int | r) -> Int
deep 0 r = #a r
deep n r = deep (n - 1) (a = #a r + 1, b = n | r)

main :: IO ()
main = do
  let box = (depth = 'd', width = 3, height = 4)
  print (area box, area (double box), area unit, unitArea)
  print (paint True box, paint "again" (paint True box) == (colour = "again" | box))
  print (strip (paint 'c' box), #depth (snd (strip (colour = () | box))), strip (colour = ()))
  putStrLn report
  print [ first (a = 0), first (a = 1, b = ()), first (a = 2, c = ()), first (a = 3, d = ()), first (a = 4, e = ())
        , first (a = 5, f = ()), first (a = 6, g = ()), first (a = 7, h = ()), first (a = 8, i = ())
        , first (a = 9, j = ()), first (paint () (a = 10)) ]
  print (deep 0 (a = 1), deep 3 (a = 1, c = ()), deep 2 (a = 1, b = 'b'))
