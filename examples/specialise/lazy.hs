-- An interpreter of a lazy first-order language. An argument is a reference that holds a
-- suspension until it is first needed, and its value from then on.
-- Specialisation compiles `program`: no syntax tree is left, and no name.
--
--     lazyvm run lazy.hs [N]
import Data.IORef
import System.Environment

data Expr
  = Number Int
  | Variable String
  | Plus Expr Expr
  | Minus Expr Expr
  | Times Expr Expr
  | Below Expr Expr
  | Branch Expr Expr Expr
  | Invoke String [Expr]

data Definition = Definition [String] Expr

data Suspension = Ready !Int | Waiting (IO Int)

type Scope = [(String, IORef Suspension)]

find :: String -> [(String, a)] -> a
find name ((key, value) : rest) = if name == key then value else find name rest
find name [] = error ("unbound: " ++ name)

force :: IORef Suspension -> IO Int
force cell = do
  suspension <- readIORef cell
  case suspension of
    Ready value -> return value
    Waiting compute -> do
      value <- compute
      writeIORef cell $! Ready value
      return value

interpret :: [(String, Definition)] -> String -> [Int] -> IO Int
interpret definitions start inputs = mapM (newIORef . Ready) inputs >>= invoke start
  where
    invoke :: String -> [IORef Suspension] -> IO Int
    invoke name cells = case find name definitions of
      Definition names body -> eval (zip names cells) body

    eval :: Scope -> Expr -> IO Int
    eval scope expr = case expr of
      Number n -> return n
      Variable name -> force (find name scope)
      Plus a b -> arithmetic (+) a b
      Minus a b -> arithmetic (-) a b
      Times a b -> arithmetic (*) a b
      Below a b -> arithmetic (\x y -> fromEnum (x < y)) a b
      Branch test yes no -> eval scope test >>= \n -> eval scope (if n /= 0 then yes else no)
      Invoke name args -> mapM (newIORef . Waiting . eval scope) args >>= invoke name
      where
        arithmetic op a b = do
          x <- eval scope a
          y <- eval scope b
          return $! op x y

-- > f x y z = g x (y + z) (y - z)
-- > g x y z = if x then y + y else z * z
-- > first x y = x
-- > forever = forever
-- > total n = if n < 2 then first (f n n 13) forever else total (n - 1) + total (n - 2)
program :: [(String, Definition)]
program =
  [ ("f", Definition ["x", "y", "z"] (Invoke "g" [x, Plus y z, Minus y z]))
  , ("g", Definition ["x", "y", "z"] (Branch x (Plus y y) (Times z z)))
  , ("first", Definition ["x", "y"] x)
  , ("forever", Definition [] (Invoke "forever" []))
  , ("total", Definition ["n"] (Branch (Below n (Number 2)) leaf (Plus (total 1) (total 2))))
  ]
  where
    (x, y, z, n) = (Variable "x", Variable "y", Variable "z", Variable "n")
    leaf = Invoke "first" [Invoke "f" [n, n, Number 13], Invoke "forever" []]
    total step = Invoke "total" [Minus n (Number step)]

main :: IO ()
main = do
  args <- getArgs
  let n = case args of { [text] -> read text; _ -> 8 }
  interpret program "f" [n, n, 13] >>= print
  interpret program "total" [n] >>= print
