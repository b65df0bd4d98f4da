{-# LANGUAGE KindSignatures, MagicHash, MultiWayIf, TaggedRecords, TupleSections, UnboxedTuples #-}
-- Tagged records beside the syntax that looks like theirs.
import GHC.Exts

data Declared = Declared {width :: Int} deriving Show

newtype Wrapped (f :: * -> *) (r :: Row) = Wrapped (f (Rec r))

( # ) :: a -> (a -> b) -> b
x # f = f x

swap :: (# a, b #) -> (# b, a #)
swap (#a, b #) = (#b, a #)

sign :: Rec (n :: Int | r) -> Rec (text :: String, n :: Int | r)
sign r
  | #n r < 0 = (text = "minus" | r)
  | otherwise = (text = if | #n r == 0 -> "zero" | otherwise -> "plus", n = #n r | r)

main :: IO ()
main = do
  let r = (width = 1, scale = (* 2), declared = Declared {width = 2})
  print (width (#declared r), (#declared r) {width = #scale r 4}, (#width r), r # #width, #width ((r)#id))
  print (map (#text . sign) [(n = n) | n <- [-1, 0, 1]], [(n = n | r') | n <- "a", let r' = (|)])
  print ((#width r +) 1, (,#width r) 'a', #width $ r, I# (2# +# 3#))
  print (case swap (# 'a', (b = 'b') #) of (# p, q #) -> (#b p, q))
  print (a = case r of _ -> 1, b = let x = 2 in x, c = 3 :: Int | (d = 4))
  print (case Wrapped (Just (a = 'w')) of Wrapped inside -> fmap #a inside)
  print
    ( first = 1
    , second = 2
    | (third = 3)
    )
