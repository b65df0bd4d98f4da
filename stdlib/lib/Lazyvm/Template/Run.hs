{-# LANGUAGE GHC2021 #-}
-- | Runs splices, in turns with the compiler. See Note [Running splices].
module Lazyvm.Template.Run (serveSplices, printSplice) where

import Control.Monad (ap, liftM)
import Control.Monad.IO.Class (MonadIO (..))
import Data.Data (Data)
import Data.IORef
import Data.List (isSuffixOf)
import Language.Haskell.TH.Ppr (pprint)
import Language.Haskell.TH.Syntax
import Lazyvm.Template.Quote (Made (..))
import Lazyvm.Template.Wire
import System.Directory (listDirectory, makeAbsolute)
import System.FilePath (takeDirectory)
import System.IO (IOMode (ReadMode), withFile)
import System.IO.Unsafe (unsafePerformIO)

-- | The index of the splice to run, and the first number for its names.
data Command = Expand Int Uniq deriving Data

-- | All but the first get an @Either String@ in answer.
data Request
  = Finished [String] [String] (Maybe Made)
  | Locate
  | ListExtensions
  | DependOn FilePath
  | LookUp Bool Name
  | Reify Name
  | ReifyFixity Name
  | ReifyType Name
  | ReifyRoles Name
  | ReifyStrictness Name
  | ReifyInstances Name [Type]
  deriving Data

-- | What to do with the compiler's next message, if a splice is waiting for it.
waiting :: IORef (Maybe (String -> IO Request))
waiting = unsafePerformIO (newIORef Nothing)
{-# NOINLINE waiting #-}

-- | Each says whether it is an error. The latest comes first.
reports :: IORef [(Bool, String)]
reports = unsafePerformIO (newIORef [])
{-# NOINLINE reports #-}

serveSplices :: [Q Made] -> String -> IO String
serveSplices splices message = do
  resume <- readIORef waiting
  writeIORef waiting Nothing
  encode <$> maybe (begin . decode) id resume message
  where
    begin (Expand index first) = do
      writeIORef counter first
      writeIORef reports []
      continue (runQ (splices !! index)) (finished Nothing) (finished . Just)
    finished made = do
      said <- reverse <$> readIORef reports
      pure (Finished [text | (True, text) <- said] [text | (False, text) <- said] made)

printSplice :: String -> IO String
printSplice message = pure $ case decode message of
  MadeExp tree -> pprint tree
  MadePat tree -> pprint tree
  MadeType tree -> pprint tree
  MadeDecs trees -> pprint trees

-- | It is given what follows a failure, and what follows a result.
newtype Splice a = Splice { continue :: IO Request -> (a -> IO Request) -> IO Request }

instance Functor Splice where
  fmap = liftM

instance Applicative Splice where
  pure value = Splice (\_ succeed -> succeed value)
  (<*>) = ap

instance Monad Splice where
  action >>= rest = Splice (\failed succeed -> continue action failed (\value -> continue (rest value) failed succeed))

-- | The @fail@ of 'Q' has already reported the cause.
instance MonadFail Splice where
  fail _ = Splice const

instance MonadIO Splice where
  liftIO action = Splice (\_ succeed -> action >>= succeed)

refuse :: String -> Splice a
refuse cause = qReport True cause >> fail cause

lacking :: String -> Splice a
lacking function = refuse ("lazyvm does not support `" ++ function ++ "`")

ask :: Data a => Request -> Splice a
ask request = Splice (\_ succeed -> request <$ writeIORef waiting (Just (succeed . decode))) >>= either refuse pure

instance Quasi Splice where
  qNewName = liftIO . newNameIO
  qReport isError text = liftIO (modifyIORef reports ((isError, text) :))
  qRecover handler action = Splice $ \failed succeed -> do
    earlier <- readIORef reports
    writeIORef reports []
    let recovered = writeIORef reports earlier >> continue handler failed succeed
    continue action recovered $ \value -> do
      new <- readIORef reports
      if any fst new then recovered else writeIORef reports (new ++ earlier) >> succeed value
  qLookupName isType = ask . LookUp isType . mkName
  qReify = ask . Reify
  qReifyFixity = ask . ReifyFixity
  qReifyType = ask . ReifyType
  qReifyInstances name = ask . ReifyInstances name
  qReifyRoles = ask . ReifyRoles
  qReifyConStrictness = ask . ReifyStrictness
  qLocation = ask Locate
  qGetPackageRoot = qLocation >>= \here -> liftIO (makeAbsolute (loc_filename here) >>= packageRoot . takeDirectory)
  qAddDependentFile path = liftIO (withFile path ReadMode (const (pure ()))) >> ask (DependOn path)
  qIsExtEnabled extension = elem extension <$> qExtsEnabled
  qExtsEnabled = (\(names :: [String]) -> [it | it <- [minBound ..], spelling it `elem` names]) <$> ask ListExtensions
    where spelling extension = if extension == Cpp then "CPP" else show extension
  qGetQ = pure Nothing
  qPutQ _ = lacking "putQ"
  qPutDoc _ _ = pure ()
  qGetDoc _ = lacking "getDoc"
  qAddModFinalizer = runQ
  qReifyAnnotations _ = lacking "reifyAnnotations"
  qReifyModule _ = lacking "reifyModule"
  qAddTempFile _ = lacking "addTempFile"
  qAddTopDecls _ = lacking "addTopDecls"
  qAddForeignFilePath _ _ = lacking "addForeignFilePath"
  qAddCorePlugin _ = lacking "addCorePlugin"

-- | The nearest folder that describes a package, or else the working one.
packageRoot :: FilePath -> IO FilePath
packageRoot folder = listDirectory folder >>= \names ->
  if any (\name -> name /= ".cabal" && ".cabal" `isSuffixOf` name || name == "package.yaml") names then pure folder
  else if takeDirectory folder == folder then pure "."
  else packageRoot (takeDirectory folder)
