-- Where lazy and strict transformers differ, and how effects lift through each other.
import Control.Applicative
import Control.Applicative.Backwards
import Control.Applicative.Lift
import Control.Exception
import Control.Monad.Cont
import Control.Monad.Except
import Control.Monad.Identity
import Control.Monad.List
import Control.Monad.Reader
import Control.Monad.RWS
import Control.Monad.State
import qualified Control.Monad.State.Strict as Strict
import Control.Monad.Trans.Accum
import Control.Monad.Trans.Cont (evalCont, reset, shift)
import Control.Monad.Trans.Maybe
import qualified Control.Monad.Trans.RWS.CPS as RWS
import Control.Monad.Trans.Select
import qualified Control.Monad.Trans.Writer.CPS as CPS
import Control.Monad.Writer
import qualified Control.Monad.Writer.Strict as Strict
import Data.Functor.Reverse

attempt :: Show a => a -> IO ()
attempt x = try (evaluate (length (show x))) >>= putStrLn . either (\(ErrorCall message) -> "failed: " ++ message) (\_ -> show x)

main :: IO ()
main = do
  print (take 3 (evalState (mapM (\x -> state (\s -> (s + x, s + x))) [1 ..]) (0 :: Int)))
  print (take 3 (execWriter (mapM_ (\x -> tell [x]) [1 :: Int ..])))
  attempt (evalState (error "step" >> return 'a') ())
  attempt (Strict.evalState (error "step" >> return 'a') ())
  attempt (Strict.evalState (modify (\_ -> error "state") >> return 'b') ())
  attempt (Strict.evalState (modify' (\_ -> error "state") >> return 'b') ())
  attempt (fst (runWriter (error "step" >> return 'c' :: Writer String Char)))
  attempt (fst (Strict.runWriter (error "step" >> return 'c' :: Strict.Writer String Char)))
  attempt (fst (CPS.runWriter (CPS.tell (error "output" :: String) >> return 'd')))
  print (runState (runExceptT ((put 1 >> throwError "e") `catchError` \_ -> get)) (0 :: Int))
  print (runExcept (runStateT ((put 1 >> throwError "e") `catchError` \_ -> get) (0 :: Int)))
  print (runExcept (throwError "a" <|> throwError "b" :: Except String ()))
  print (runCont (runStateT (callCC (\k -> put 1 >> k 'x' >> put 2 >> return 'y')) (0 :: Int)) id)
  print (runReader (runContT (local (+ 1) ask >>= \x -> asks ((,) x)) return) (1 :: Int))
  print (evalCont (reset (fmap (+ 1) (shift (\k -> return (k (k 5)))))) :: Int)
  print (runWriter (runMaybeT (censor reverse (tell "ab") >> listen (tell "c") >> mzero :: MaybeT (Writer String) ())))
  print (runRWS (listens length (ask >>= tell >> modify (+ 1)) >>= \r -> local ('x' :) (ask >>= tell) >> return r) "r" (0 :: Int))
  print (RWS.runRWS (RWS.censor reverse (RWS.ask >>= RWS.tell) >> RWS.modify succ >> RWS.get) "ab" 'p')
  print (runStateT (lift [1, 2, 3] >>= \x -> guard (odd x) >> modify (+ x)) (10 :: Int))
  print (runWriter (runListT (ListT (return "ab") >>= \c -> lift (tell [c]) >> return c)))
  print (runAccum (add "b" >> look >>= \seen -> add "c" >> return seen) "a")
  let pick xs = select (\ok -> last (head xs : filter ok xs))
  print (runSelect (mapM pick [[1, 2, 3], [4, 5 :: Int]]) ((== 6) . sum))
  print (take 3 (evalState (mfix (\xs -> gets (: xs))) 'z'))
  print (ExceptT [Left 'a', Right (-1 :: Int)], MaybeT (Just (Just ())), writer ('a', "w") :: Writer String Char, IdentityT "i")
  print (read "WriterT (Identity (1,\"w\"))" == (writer (1, "w") :: Writer String Int), MaybeT [Nothing] < MaybeT [Just 'a'])
  print (runErrors (failure "a" *> pure () <* failure "b"), foldr (:) [] (Reverse "abc"))
  forwards (Backwards (putStrLn "second") *> Backwards (putStrLn "first"))
  runMaybeT (do { Just x <- return Nothing; liftIO (putStrLn x) }) >>= print
  throwError (userError "io") `catchError` print
