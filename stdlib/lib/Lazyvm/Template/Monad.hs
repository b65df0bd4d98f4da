{-# LANGUAGE GHC2021, RoleAnnotations #-}
-- | The monads in which Template Haskell builds code, and typed code.
module Lazyvm.Template.Monad where

import Control.Applicative (liftA2)
import Control.Monad.Fix (MonadFix (..))
import Control.Monad.IO.Class (MonadIO (..))
import Data.Data (Data, Typeable)
import Data.IORef
import GHC.ForeignSrcLang.Type
import GHC.LanguageExtensions.Type (Extension)
import Lazyvm.Template.Name
import Lazyvm.Template.Tree
import System.FilePath (isRelative, (</>))
import System.IO (hPutStrLn, stderr)
import System.IO.Unsafe (unsafeInterleaveIO, unsafePerformIO)

-- | All that a quote needs.
class Monad m => Quote m where
  newName :: String -> m Name

-- | All that a splice may ask of the compiler.
class (MonadIO m, MonadFail m) => Quasi m where
  qNewName :: String -> m Name
  qReport :: Bool -> String -> m ()
  qRecover :: m a -> m a -> m a
  qLookupName :: Bool -> String -> m (Maybe Name)
  qReify :: Name -> m Info
  qReifyFixity :: Name -> m (Maybe Fixity)
  qReifyType :: Name -> m Type
  qReifyInstances :: Name -> [Type] -> m [Dec]
  qReifyRoles :: Name -> m [Role]
  qReifyAnnotations :: Data a => AnnLookup -> m [a]
  qReifyModule :: Module -> m ModuleInfo
  qReifyConStrictness :: Name -> m [DecidedStrictness]
  qLocation :: m Loc
  qRunIO :: IO a -> m a
  qRunIO = liftIO
  qGetPackageRoot :: m FilePath
  qAddDependentFile :: FilePath -> m ()
  qAddTempFile :: String -> m FilePath
  qAddTopDecls :: [Dec] -> m ()
  qAddForeignFilePath :: ForeignSrcLang -> String -> m ()
  qAddModFinalizer :: Q () -> m ()
  qAddCorePlugin :: String -> m ()
  qGetQ :: Typeable a => m (Maybe a)
  qPutQ :: Typeable a => a -> m ()
  qIsExtEnabled :: Extension -> m Bool
  qExtsEnabled :: m [Extension]
  qPutDoc :: DocLoc -> String -> m ()
  qGetDoc :: DocLoc -> m (Maybe String)

instance Quote IO where
  newName = newNameIO

-- | There is no compiler to ask.
instance Quasi IO where
  qNewName = newNameIO
  qReport _ message = hPutStrLn stderr ("Template Haskell error: " ++ message)
  qRecover _ _ = badIO "recover"
  qLookupName _ _ = badIO "lookupName"
  qReify _ = badIO "reify"
  qReifyFixity _ = badIO "reifyFixity"
  qReifyType _ = badIO "reifyType"
  qReifyInstances _ _ = badIO "reifyInstances"
  qReifyRoles _ = badIO "reifyRoles"
  qReifyAnnotations _ = badIO "reifyAnnotations"
  qReifyModule _ = badIO "reifyModule"
  qReifyConStrictness _ = badIO "reifyConStrictness"
  qLocation = badIO "currentLocation"
  qGetPackageRoot = badIO "getProjectRoot"
  qAddDependentFile _ = badIO "addDependentFile"
  qAddTempFile _ = badIO "addTempFile"
  qAddTopDecls _ = badIO "addTopDecls"
  qAddForeignFilePath _ _ = badIO "addForeignFile"
  qAddModFinalizer _ = badIO "addModFinalizer"
  qAddCorePlugin _ = badIO "addCorePlugin"
  qGetQ = badIO "getQ"
  qPutQ _ = badIO "putQ"
  qIsExtEnabled _ = badIO "isExtEnabled"
  qExtsEnabled = badIO "extsEnabled"
  qPutDoc _ _ = badIO "putDoc"
  qGetDoc _ = badIO "getDoc"

badIO :: String -> IO a
badIO request = qReport True ("Can't do `" ++ request ++ "' in the IO monad") >> fail "Template Haskell failure"

counter :: IORef Uniq
counter = unsafePerformIO (newIORef 0)
{-# NOINLINE counter #-}

newNameIO :: String -> IO Name
newNameIO base = mkNameU base <$> atomicModifyIORef' counter (\next -> (next + 1, next))

newtype Q a = Q { unQ :: forall m. Quasi m => m a }

runQ :: Quasi m => Q a -> m a
runQ action = unQ action

instance Functor Q where
  fmap f action = Q (fmap f (unQ action))

instance Applicative Q where
  pure value = Q (pure value)
  f <*> x = Q (unQ f <*> unQ x)
  a *> b = Q (unQ a *> unQ b)

instance Monad Q where
  action >>= next = Q (unQ action >>= \value -> unQ (next value))
  (>>) = (*>)

instance MonadFail Q where
  fail message = reportError message >> Q (fail "Q monad failure")

instance MonadIO Q where
  liftIO = runIO

instance MonadFix Q where
  mfix f = do
    cell <- runIO (newIORef (errorWithoutStackTrace "mfix: the result of a Q action is used too early"))
    result <- f =<< runIO (unsafeInterleaveIO (readIORef cell))
    result <$ runIO (writeIORef cell result)

instance Semigroup a => Semigroup (Q a) where
  (<>) = liftA2 (<>)

instance Monoid a => Monoid (Q a) where
  mempty = pure mempty

instance Quote Q where
  newName base = Q (qNewName base)

instance Quasi Q where
  qNewName = newName
  qReport = report
  qRecover = recover
  qLookupName = lookupName
  qReify = reify
  qReifyFixity = reifyFixity
  qReifyType = reifyType
  qReifyInstances = reifyInstances
  qReifyRoles = reifyRoles
  qReifyAnnotations = reifyAnnotations
  qReifyModule = reifyModule
  qReifyConStrictness = reifyConStrictness
  qLocation = location
  qGetPackageRoot = getPackageRoot
  qAddDependentFile = addDependentFile
  qAddTempFile = addTempFile
  qAddTopDecls = addTopDecls
  qAddForeignFilePath = addForeignFilePath
  qAddModFinalizer = addModFinalizer
  qAddCorePlugin = addCorePlugin
  qGetQ = getQ
  qPutQ = putQ
  qIsExtEnabled = isExtEnabled
  qExtsEnabled = extsEnabled
  qPutDoc = putDoc
  qGetDoc = getDoc

-- | The flag says whether it is an error.
report :: Bool -> String -> Q ()
report isError message = Q (qReport isError message)

reportError, reportWarning :: String -> Q ()
reportError = report True
reportWarning = report False

-- | The handler comes first.
recover :: Q a -> Q a -> Q a
recover handler action = Q (qRecover (unQ handler) (unQ action))

-- | The flag says whether to look among types.
lookupName :: Bool -> String -> Q (Maybe Name)
lookupName isType text = Q (qLookupName isType text)

lookupTypeName, lookupValueName :: String -> Q (Maybe Name)
lookupTypeName = lookupName True
lookupValueName = lookupName False

reify :: Name -> Q Info
reify name = Q (qReify name)

reifyFixity :: Name -> Q (Maybe Fixity)
reifyFixity name = Q (qReifyFixity name)

reifyType :: Name -> Q Type
reifyType name = Q (qReifyType name)

reifyInstances :: Name -> [Type] -> Q [InstanceDec]
reifyInstances name types = Q (qReifyInstances name types)

isInstance :: Name -> [Type] -> Q Bool
isInstance name types = not . null <$> reifyInstances name types

reifyRoles :: Name -> Q [Role]
reifyRoles name = Q (qReifyRoles name)

reifyAnnotations :: Data a => AnnLookup -> Q [a]
reifyAnnotations subject = Q (qReifyAnnotations subject)

reifyModule :: Module -> Q ModuleInfo
reifyModule subject = Q (qReifyModule subject)

reifyConStrictness :: Name -> Q [DecidedStrictness]
reifyConStrictness name = Q (qReifyConStrictness name)

newDeclarationGroup :: Q [Dec]
newDeclarationGroup = pure []

location :: Q Loc
location = Q qLocation

runIO :: IO a -> Q a
runIO action = Q (qRunIO action)

getPackageRoot :: Q FilePath
getPackageRoot = Q qGetPackageRoot

makeRelativeToProject :: FilePath -> Q FilePath
makeRelativeToProject path = if isRelative path then (</> path) <$> getPackageRoot else pure path

addDependentFile :: FilePath -> Q ()
addDependentFile path = Q (qAddDependentFile path)

addTempFile :: String -> Q FilePath
addTempFile suffix = Q (qAddTempFile suffix)

addTopDecls :: [Dec] -> Q ()
addTopDecls declarations = Q (qAddTopDecls declarations)

addForeignFilePath :: ForeignSrcLang -> FilePath -> Q ()
addForeignFilePath language path = Q (qAddForeignFilePath language path)

addForeignSource, addForeignFile :: ForeignSrcLang -> String -> Q ()
addForeignSource language text = do
  path <- addTempFile $ case language of
    LangC -> "c"
    LangCxx -> "cpp"
    LangObjc -> "m"
    LangObjcxx -> "mm"
    LangAsm -> "s"
    LangJs -> "js"
    RawObject -> "a"
  runIO (writeFile path text)
  addForeignFilePath language path
addForeignFile = addForeignSource

addModFinalizer :: Q () -> Q ()
addModFinalizer action = Q (qAddModFinalizer action)

addCorePlugin :: String -> Q ()
addCorePlugin plugin = Q (qAddCorePlugin plugin)

getQ :: Typeable a => Q (Maybe a)
getQ = Q qGetQ

putQ :: Typeable a => a -> Q ()
putQ value = Q (qPutQ value)

isExtEnabled :: Extension -> Q Bool
isExtEnabled extension = Q (qIsExtEnabled extension)

extsEnabled :: Q [Extension]
extsEnabled = Q qExtsEnabled

putDoc :: DocLoc -> String -> Q ()
putDoc place text = Q (qPutDoc place text)

getDoc :: DocLoc -> Q (Maybe String)
getDoc place = Q (qGetDoc place)

sequenceQ :: Monad m => [m a] -> m [a]
sequenceQ = sequence

-- * Typed code

type role TExp nominal
newtype TExp a = TExp { unType :: Exp }

type role Code representational nominal
newtype Code m a = Code { examineCode :: m (TExp a) }

unTypeQ :: forall a m. Quote m => m (TExp a) -> m Exp
unTypeQ = fmap unType

unsafeTExpCoerce :: forall a m. Quote m => m Exp -> m (TExp a)
unsafeTExpCoerce = fmap TExp

unTypeCode :: forall a m. Quote m => Code m a -> m Exp
unTypeCode = unTypeQ . examineCode

unsafeCodeCoerce :: forall a m. Quote m => m Exp -> Code m a
unsafeCodeCoerce = Code . unsafeTExpCoerce

liftCode :: forall a m. m (TExp a) -> Code m a
liftCode = Code

hoistCode :: forall m n a. Monad m => (forall x. m x -> n x) -> Code m a -> Code n a
hoistCode f = Code . f . examineCode

bindCode :: forall m a b. Monad m => m a -> (a -> Code m b) -> Code m b
bindCode action next = Code (action >>= examineCode . next)

bindCode_ :: forall m a b. Monad m => m a -> Code m b -> Code m b
bindCode_ action next = Code (action >> examineCode next)

joinCode :: forall m a. Monad m => m (Code m a) -> Code m a
joinCode action = bindCode action id
