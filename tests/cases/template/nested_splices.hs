{-# LANGUAGE TemplateHaskell, QuasiQuotes, DeriveLift, OverloadedStrings, OverloadedLists, MagicHash #-}
-- Splices inside quotes, typed quotes, and lifting.
import Data.Data (Data)
import GHC.Exts (Int#)
import Language.Haskell.TH
import Language.Haskell.TH.Syntax

data Shape a = Dot | Box { width :: a, label :: Maybe Char } | a :| [a] | Raw Int# deriving Lift

data Plain = Plain Int [Bool] (Char, Double) deriving Data

power :: Int -> Code Q Int -> Code Q Int
power 0 _ = [|| 1 ||]
power n x = [|| $$x * $$(power (n - 1) x) ||]

cube :: Code Q (Int -> Int)
cube = [|| \x -> let y = x in $$(power 3 [|| x + y ||]) ||]

double :: (Quote m, Lift a, Num a) => a -> Code m a
double n = [|| n + n ||]

select :: Quote m => Int -> Int -> m Exp
select index size = do
  x <- newName "x"
  [| \ $(tupP (map (\i -> if i == index then varP x else wildP) (enumFromTo 1 size))) -> $(varE x) |]

instanceFor :: Name -> Q [Dec]
instanceFor name = [d| instance Show $(conT name) where show _ = $(stringE (nameBase name))
                       helper = $([| helper |]) |]

display :: Ppr a => Q a -> IO ()
display quote = runQ quote >>= putStrLn . pprint

main :: IO ()
main = do
  display (unTypeCode cube)
  unTypeCode (double (21 :: Int)) >>= print
  select 2 3 >>= putStrLn . pprint
  display (instanceFor ''Plain)
  display [| \x -> $(appE [| \y -> (x, y) |] [| x |]) |]
  display [t| forall a. $(appT [t| Maybe |] [t| a |]) |]
  display (let main = True in [d| main = not main |])
  lift (Dot :: Shape Int, Box (1 :: Int) (Just 'c'), (2.5 :: Double) :| mempty, Raw 3# :: Shape ()) >>= print
  lift (Left "ab" :: Either String ()) >>= print
  liftData (Plain 1 (pure True) ('c', 0.5)) >>= putStrLn . pprint
