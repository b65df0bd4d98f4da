{-# LANGUAGE TemplateHaskellQuotes, LambdaCase, MultiWayIf, MagicHash, UnboxedTuples, UnboxedSums, DataKinds, GADTs #-}
{-# LANGUAGE ViewPatterns, ParallelListComp, TypeFamilies, FunctionalDependencies, DerivingVia, PatternSynonyms #-}
{-# LANGUAGE RoleAnnotations, DefaultSignatures, ImplicitParams, OverloadedLabels #-}
-- The tree of each sort of quote, and how it is printed.
import Data.Char (isDigit)
import Data.Kind (Constraint)
import qualified Data.Kind as Kind
import Language.Haskell.TH

data Point = Point { px :: Int, py :: Int } | Int :+ Int

-- | The numbers of unique names depend on the compiler.
plain :: String -> String
plain ('_' : rest@(c : _)) | isDigit c = plain (dropWhile isDigit rest)
plain (c : rest) = c : plain rest
plain [] = []

display :: (Show a, Ppr a) => Q a -> IO ()
display quote = runQ quote >>= \tree -> putStrLn (plain (show tree)) >> putStrLn (pprint tree)

main :: IO ()
main = do
  mapM_ display
    [ [| (1, -2, 1.5, 1e-3, 25e10, 'c', "two\nlines", 1#, 2##, 'x'#, 1.5#, 2.5##, "ab"#) |]
    , [| \x (y, _) -> x + y * 2 `div` negate x |], [| ((+ 1), (1 +), (`div` 2), (,) 1, (, 2), [], (), (:)) |]
    , [| let { f :: a -> a; f x = x; (a, b) = (f 1, 2); infixl 5 `f` } in if a > b then [a, b] else [a .. b] |]
    , [| \case { Just n | n > 0, Just m <- n -> m | otherwise -> 0 where { k = 1 }; ~Nothing -> 1 } |]
    , [| do { x <- getLine; let { y = x }; putStrLn y } |], [| [(x, y) | x <- [1, 3 ..], odd x | y <- "ab"] |]
    , [| (Point { px = 1 }) { py = 2 } :: Point |], [| read @Int unbound |], [| if | True -> 1 | otherwise -> 2 |]
    , [| (# 1, (# | 2 #) #) |], [| \cases { 1 2 -> ?size; _ _ -> #label } |], [| case 1 of { x@1 -> x; !y -> y } |]
    ]
  mapM_ display [[p| (x, Just [y, 1], a : b, Point { px = 0 }, (show -> "s"), _ :: Int, 1 :+ _) |]]
  mapM_ display
    [ [t| Int -> [Bool] -> (Char, ()) |], [t| forall a b. (Eq a, a ~ b) => a -> Maybe b |], [t| (Int -> Int) -> Either String |]
    , [t| '[1, "s", 'True] |], [t| (Maybe :: Kind.Type -> Kind.Type) |], [t| '(Int, []) |], [t| (->) Constraint ((,) Int) |]
    ]
  mapM_ display
    [ [d| f :: Num a => a -> a
          f 0 = 1
          f n = g n where g = f
          {-# INLINE f #-}
          main = f 2 |]
    , [d| data T a = A | B !Int a | a :* a | R { field :: T a } deriving (Eq, Show)
          newtype N = N Int deriving stock Eq deriving Show via Int
          type S a = T [a]
          type role T nominal |]
    , [d| data G a where { I :: Int -> G Int; P :: Show a => a -> G [a] }
          data E = forall a. Show a => E a
          deriving instance Show E |]
    , [d| class Eq a => C a b | a -> b where { type F a; method :: a -> b; method = undefined }
          instance {-# OVERLAPPING #-} C Int Bool where { type F Int = Char; method _ = True } |]
    , [d| type family Closed a where { Closed Int = Bool; Closed a = a }
          data family D a
          data instance D Int = DI Int |]
    , [d| pattern One :: Int
          pattern One = 1
          pattern Head x <- x : _ |]
    ]
  mapM_ print ['map, 'Just, 'px, '(:+), '[], '(), '(,), '(+), 'plain, ''Int, ''Maybe, ''[], ''(), ''(,), ''Show, ''Exp, ''(->)]
  print (map namePackage ['map, 'True, ''Point, 'VarE], nameModule (mkName "Data.Map.."), nameBase (mkName "A.b"))
