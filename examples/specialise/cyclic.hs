-- Pairs each element of a list with the next one of a ring that is tied with references.
-- Specialisation leaves a loop with one step for each cell, and no ring.
--
--     lazyvm run cyclic.hs [LENGTH [ROUNDS]]
import Control.Monad
import Control.Monad.ST
import Data.STRef
import System.Environment

data Ring s = End | Cell Int (STRef s (Ring s))

-- | Links the numbers up, and then points the last cell at the first.
ring :: [Int] -> ST s (Ring s)
ring numbers = do
  start <- newSTRef End
  end <- foldM append start numbers
  first <- readSTRef start
  writeSTRef end first
  return first
  where
    append link number = do
      next <- newSTRef End
      writeSTRef link (Cell number next)
      return next

zipRing :: [Int] -> Ring s -> ST s [(Int, Int)]
zipRing (x : xs) (Cell number link) = do
  next <- readSTRef link
  rest <- zipRing xs next
  return ((x, number) : rest)
zipRing _ _ = return []

label :: [Int] -> [(Int, Int)]
label xs = runST (ring [1, 2, 3] >>= zipRing xs)

main :: IO ()
main = do
  args <- map read <$> getArgs
  let (size : rounds : _) = args ++ drop (length args) [7, 3]
  print (label [1 .. min 7 size])
  print (sum [x * y | from <- [1 .. rounds], (x, y) <- label [from .. from + size]])
