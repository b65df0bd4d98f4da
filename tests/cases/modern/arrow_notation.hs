{-# LANGUAGE Arrows #-}
import Control.Arrow
import qualified Control.Category as C

newtype Circuit a b = Circuit ([a] -> [b])
instance C.Category Circuit where { id = Circuit id; Circuit f . Circuit g = Circuit (f . g) }
instance Arrow Circuit where
  arr = Circuit . map
  first (Circuit f) = Circuit (uncurry zip . first f . unzip)
instance ArrowLoop Circuit where
  loop (Circuit f) = Circuit (\as -> let (bs, cs) = unzip (f (zip as (lazily cs))) in bs)
    where lazily ~(x : xs) = x : lazily xs

counter :: Circuit Bool Int
counter = proc reset -> do
  rec output <- returnA -< if reset then 0 else next
      next <- Circuit (0 :) -< output + 1
  returnA -< output

classify :: Either Int String -> String
classify = proc value -> case value of
  Left n | even n -> show -< half
         | otherwise -> do { let { m = n * 3 }; show -< m + 1 }
    where half = n `div` 2
  Right s -> (++ s) -<< "got "

choose :: Kleisli [] Int Int
choose = proc x -> (returnA -< x) <+> (| (<+>) (returnA -< x + 1) ((\y -> returnA -< x * y) 10) |)

main :: IO ()
main = do
  let Circuit run = counter
  print (run [False, False, True, False])
  print (map classify [Left 4, Left 3, Right "it"], runKleisli choose 2)
