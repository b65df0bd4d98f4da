{-# LANGUAGE TaggedRecords #-}
-- As polymorphic.hs, but the functions are in a module that never sees the record's shape.
import Bodies
import Data.List (foldl')
import System.Environment

main :: IO ()
main = do
  [steps, rounds] <- map read <$> getArgs
  print (#position (simulate steps (position = 0, speed = 1, mass = 7)))
  let bodies = [(position = i, speed = i `rem` 13, mass = i `rem` 7) | i <- [1 .. 1000]]
  print (foldl' (\total i -> momentum (total + i) bodies) 0 [1 .. rounds])
