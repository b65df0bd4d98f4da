-- The classes of the exceptions package, through each transformer.
import Control.Exception (ArithException (..), ErrorCall (..), getMaskingState)
import Control.Monad.Catch
import Control.Monad.Catch.Pure
import Control.Monad.Except
import Control.Monad.RWS.Strict
import Control.Monad.Reader
import Control.Monad.State
import Control.Monad.Trans.Maybe
import Control.Monad.Writer

guarded :: (MonadIO m, MonadMask m) => (String -> m ()) -> m Int -> m (Either ArithException (Int, ()))
guarded note body = try (generalBracket (note "open") (\() how -> liftIO (print how) >> note "close") (\() -> note "use" >> body))

main :: IO ()
main = do
  print (throwM Overflow :: Maybe (), throwM Overflow :: [()], catch (throwM Overflow) (\e -> Right (e == Overflow)) :: Either SomeException Bool)
  mapM_ (\fails -> do
    let body :: MonadThrow m => m Int
        body = if fails then throwM Underflow else return 1
    guarded putStrLn body >>= print
    runStateT (guarded (\s -> modify (++ [s])) body) [] >>= print
    runWriterT (guarded (tell . pure) body :: WriterT [String] IO (Either ArithException (Int, ()))) >>= print
    runRWST (guarded (\s -> tell [s] >> modify (+ 1)) body) () (0 :: Int) >>= print
    runReaderT (guarded (\s -> ask >>= lift . putStrLn . (s ++)) body) "!" >>= print
    runCatchT (guarded (lift . putStrLn) body) >>= print) [False, True]
  runMaybeT (guarded (lift . putStrLn) (MaybeT (return Nothing))) >>= print
  runExceptT (guarded (\s -> if s == "close" then throwError s else return ()) (throwError "body")) >>= print
  runExceptT (throwError 'e' `onException` lift (putStrLn "exception") `onError` lift (putStrLn "error")) >>= (print :: Either Char () -> IO ())
  evalStateT (mask (\restore -> (,) <$> lift getMaskingState <*> restore (lift getMaskingState))) () >>= print
  catches (throwM (ErrorCall "x")) [Handler (\e -> print (e :: ArithException)), Handler (\(ErrorCall s) -> putStrLn s)]
  print (runCatch (handleIf (== Overflow) (const (return 'h')) (throwM Denormal)))
