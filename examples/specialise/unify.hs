-- Unifies a known pattern with terms that arrive at run time. Variables are references.
-- Specialisation leaves the tests on the term: the pattern and its variables are gone.
--
--     lazyvm run unify.hs [ROUNDS]
import Control.Monad
import Data.IORef
import System.Environment

data Term = Var !(IORef (Maybe Term)) | Const !Int | Node Term Term

-- | A term that is known early. A variable of it may come to stand for a term that is not.
data Pattern = PVar !(IORef (Maybe Term)) | PConst !Int | PNode Pattern Pattern

both :: IO Bool -> IO Bool -> IO Bool
both first second = first >>= \ok -> if ok then second else return False

bind :: IORef (Maybe Term) -> Term -> IO Bool
bind variable term = True <$ writeIORef variable (Just term)

unify :: Term -> Term -> IO Bool
unify (Var a) (Var b) | a == b = return True
unify s (Var b) = readIORef b >>= maybe (unifyFree b s) (unify s)
unify (Var a) t = readIORef a >>= maybe (bind a t) (`unify` t)
unify (Const m) (Const n) = return (m == n)
unify (Node a b) (Node c d) = both (unify a c) (unify b d)
unify _ _ = return False

unifyFree :: IORef (Maybe Term) -> Term -> IO Bool
unifyFree free s@(Var a)
  | a == free = return True
  | otherwise = readIORef a >>= maybe (bind free s) (unifyFree free)
unifyFree free s = bind free s

match :: Pattern -> Term -> IO Bool
match (PVar a) t = readIORef a >>= maybe (bind a t) (`unify` t)
match p (Var b) = readIORef b >>= maybe (coerce p >>= bind b) (match p)
match (PConst m) (Const n) = return $! m == n
match (PNode a b) (Node c d) = both (match a c) (match b d)
match _ _ = return False

-- | Copies a pattern into a term. Each variable gets one copy, however often it occurs.
coerce :: Pattern -> IO Term
coerce (PConst n) = return (Const n)
coerce (PNode a b) = liftM2 Node (coerce a) (coerce b)
coerce (PVar a) = readIORef a >>= maybe fresh return
  where
    fresh = do
      copy <- Var <$> newIORef Nothing
      copy <$ bind a copy

-- | Matches ((x, 1), ((y, 2), (x, 3))), with new variables.
matchHead :: Term -> IO Bool
matchHead term = do
  x <- PVar <$> newIORef Nothing
  y <- PVar <$> newIORef Nothing
  match (PNode (PNode x (PConst 1)) (PNode (PNode y (PConst 2)) (PNode x (PConst 3)))) term

-- | Goals that match, that fail late, and that bind a variable of their own.
goals :: Int -> IORef (Maybe Term) -> [Term]
goals n hole =
  [ goal (Const n) (Const 5) (Node (Const n) (Const 3))
  , goal (Const n) (Const 5) (Node (Const (n + 1)) (Const 3))
  , goal (Const n) (Node (Const 5) (Const 6)) (Node (Const n) (Const 4))
  , goal (Const n) (Const 5) (Var hole)
  ]
  where goal x y end = Node (Node x (Const 1)) (Node (Node y (Const 2)) end)

render :: Term -> IO String
render (Var a) = readIORef a >>= maybe (return "_") render
render (Const n) = return (show n)
render (Node a b) = liftM2 (\x y -> "(" ++ x ++ ", " ++ y ++ ")") (render a) (render b)

main :: IO ()
main = do
  args <- getArgs
  let rounds = case args of { [n] -> read n; _ -> 10 }
  hole <- newIORef Nothing
  let terms = goals rounds hole
      try matches term = do
        ok <- matchHead term
        return $! if ok then matches + 1 else matches
      again matches _ = writeIORef hole Nothing >> foldM try matches terms
  foldM again (0 :: Int) [1 .. rounds] >>= print
  render (Var hole) >>= putStrLn
