-- | Making, classifying and inspecting I/O errors.
module System.IO.Error
  ( IOError, IOErrorType, userError, mkIOError, annotateIOError, ioError, catchIOError, tryIOError, modifyIOError
  , ioeGetErrorType, ioeGetLocation, ioeGetErrorString, ioeGetHandle, ioeGetFileName
  , ioeSetErrorType, ioeSetLocation, ioeSetErrorString, ioeSetHandle, ioeSetFileName
  , alreadyExistsErrorType, isAlreadyExistsErrorType, isAlreadyExistsError
  , doesNotExistErrorType, isDoesNotExistErrorType, isDoesNotExistError
  , alreadyInUseErrorType, isAlreadyInUseErrorType, isAlreadyInUseError
  , fullErrorType, isFullErrorType, isFullError
  , eofErrorType, isEOFErrorType, isEOFError
  , illegalOperationErrorType, isIllegalOperationErrorType, isIllegalOperation
  , permissionErrorType, isPermissionErrorType, isPermissionError
  , userErrorType, isUserErrorType, isUserError
  , resourceVanishedErrorType, isResourceVanishedErrorType, isResourceVanishedError
  ) where

import Lazyvm.Base ((<|>))
import Lazyvm.Exception (catch, try)
import Lazyvm.IO.Types

mkIOError :: IOErrorType -> String -> Maybe Handle -> Maybe FilePath -> IOError
mkIOError kind location h path = IOError h kind location "" Nothing path

annotateIOError :: IOError -> String -> Maybe Handle -> Maybe FilePath -> IOError
annotateIOError e location h path =
  e { ioe_location = location, ioe_handle = h <|> ioe_handle e, ioe_filename = path <|> ioe_filename e }

catchIOError :: IO a -> (IOError -> IO a) -> IO a
catchIOError action handler = catch action handler

tryIOError :: IO a -> IO (Either IOError a)
tryIOError action = try action

modifyIOError :: (IOError -> IOError) -> IO a -> IO a
modifyIOError change action = catch action (ioError . change)

ioeGetErrorType :: IOError -> IOErrorType
ioeGetErrorType = ioe_type

ioeGetLocation, ioeGetErrorString :: IOError -> String
ioeGetLocation = ioe_location
ioeGetErrorString e = if isUserError e then ioe_description e else show (ioe_type e)

ioeGetHandle :: IOError -> Maybe Handle
ioeGetHandle = ioe_handle

ioeGetFileName :: IOError -> Maybe FilePath
ioeGetFileName = ioe_filename

ioeSetErrorType :: IOError -> IOErrorType -> IOError
ioeSetErrorType e kind = e { ioe_type = kind }

ioeSetLocation, ioeSetErrorString, ioeSetFileName :: IOError -> String -> IOError
ioeSetLocation e location = e { ioe_location = location }
ioeSetErrorString e description = e { ioe_description = description }
ioeSetFileName e path = e { ioe_filename = Just path }

ioeSetHandle :: IOError -> Handle -> IOError
ioeSetHandle e h = e { ioe_handle = Just h }

alreadyExistsErrorType :: IOErrorType
alreadyExistsErrorType = AlreadyExists

isAlreadyExistsErrorType :: IOErrorType -> Bool
isAlreadyExistsErrorType = (== AlreadyExists)

isAlreadyExistsError :: IOError -> Bool
isAlreadyExistsError = isAlreadyExistsErrorType . ioe_type

doesNotExistErrorType :: IOErrorType
doesNotExistErrorType = NoSuchThing

isDoesNotExistErrorType :: IOErrorType -> Bool
isDoesNotExistErrorType = (== NoSuchThing)

isDoesNotExistError :: IOError -> Bool
isDoesNotExistError = isDoesNotExistErrorType . ioe_type

alreadyInUseErrorType :: IOErrorType
alreadyInUseErrorType = ResourceBusy

isAlreadyInUseErrorType :: IOErrorType -> Bool
isAlreadyInUseErrorType = (== ResourceBusy)

isAlreadyInUseError :: IOError -> Bool
isAlreadyInUseError = isAlreadyInUseErrorType . ioe_type

fullErrorType :: IOErrorType
fullErrorType = ResourceExhausted

isFullErrorType :: IOErrorType -> Bool
isFullErrorType = (== ResourceExhausted)

isFullError :: IOError -> Bool
isFullError = isFullErrorType . ioe_type

eofErrorType :: IOErrorType
eofErrorType = EOF

isEOFErrorType :: IOErrorType -> Bool
isEOFErrorType = (== EOF)

isEOFError :: IOError -> Bool
isEOFError = isEOFErrorType . ioe_type

illegalOperationErrorType :: IOErrorType
illegalOperationErrorType = IllegalOperation

isIllegalOperationErrorType :: IOErrorType -> Bool
isIllegalOperationErrorType = (== IllegalOperation)

isIllegalOperation :: IOError -> Bool
isIllegalOperation = isIllegalOperationErrorType . ioe_type

permissionErrorType :: IOErrorType
permissionErrorType = PermissionDenied

isPermissionErrorType :: IOErrorType -> Bool
isPermissionErrorType = (== PermissionDenied)

isPermissionError :: IOError -> Bool
isPermissionError = isPermissionErrorType . ioe_type

userErrorType :: IOErrorType
userErrorType = UserError

isUserErrorType :: IOErrorType -> Bool
isUserErrorType = (== UserError)

isUserError :: IOError -> Bool
isUserError = isUserErrorType . ioe_type

resourceVanishedErrorType :: IOErrorType
resourceVanishedErrorType = ResourceVanished

isResourceVanishedErrorType :: IOErrorType -> Bool
isResourceVanishedErrorType = (== ResourceVanished)

isResourceVanishedError :: IOError -> Bool
isResourceVanishedError = isResourceVanishedErrorType . ioe_type
