module Json (Json (..), render, weight) where

import Data.Char (ord)
import Data.List (intercalate)

data Json
  = Null
  | Boolean Bool
  | Number Int
  | Text String
  | Array [Json]
  | Object [(String, Json)]
  deriving (Eq)

render :: Json -> String
render Null        = "null"
render (Boolean b) = if b then "true" else "false"
render (Number n)  = show n
render (Text s)    = show s
render (Array xs)  = "[" ++ intercalate ", " (map render xs) ++ "]"
render (Object ms) = "{ " ++ intercalate ",\n  " [show k ++ ": " ++ render v | (k, v) <- ms] ++ " }"

weight :: Json -> Int
weight Null        = 1
weight (Boolean b) = fromEnum b
weight (Number n)  = n
weight (Text s)    = sum (map ord s)
weight (Array xs)  = sum (map weight xs)
weight (Object ms) = sum [length k + weight v | (k, v) <- ms]
