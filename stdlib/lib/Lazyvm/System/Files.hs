-- | The machine's requests on the file system, with failures as exceptions.
module Lazyvm.System.Files
  ( Change (..), change, Question (..), ask, Names (..), names, orFail
  , Alteration (..), alter, swapCreationMask, makeLink, setTime, Status, Field (..), status, linkStatus, field, timeField, linkText
  ) where

import Control.Monad (join, void)
import Data.Bits (shiftL, (.|.))
import Lazyvm.Base (Bytes, conTag, indexByte)
import Lazyvm.IO.Handle (errnoError, unpackName)
import Lazyvm.IO.Types (IOException (..))
import Lazyvm.Mutable (packString)
import Lazyvm.Time.Clock (POSIXTime, fromTimespec, toTimespec)
import System.IO.Error (modifyIOError)

foreign import prim "fs.change" fsChange :: Int -> Bytes -> Bytes -> IO Int
foreign import prim "fs.stat" fsStat :: Int -> Bytes -> IO Int
foreign import prim "fs.names" fsNames :: Int -> Bytes -> IO (Int, Bytes)
foreign import prim "fs.describe" fsDescribe :: Int -> Bytes -> IO (Int, Bytes)
foreign import prim "fs.alter" fsAlter :: Int -> Bytes -> Bytes -> Int -> Int -> IO Int

-- Each type is in the order of the machine's numbers.

data Change = RemoveFile | MakeDirectory | RemoveDirectory | Rename | Enter | MakeFile | CopyPermissions

data Question = Kind | Size | IsLink | Access

data Names = Entries | Canonical

data Alteration = SetMode | MakeDirectoryOfMode | SetAccessed | SetModified | SetSize | HardLink | SymbolicLink | SetOwner | MakePipe
  | SetCreationMask

data Field
  = Device | Inode | Mode | Links | User | Group | SpecialDevice | Length
  | Accessed | AccessedNanos | Modified | ModifiedNanos | Changed | ChangedNanos | BlockSize | Blocks
  deriving (Enum, Bounded)

-- | Turns a negated errno into an exception that names the operation and the path.
orFail :: String -> FilePath -> Int -> IO Int
orFail caller path code = if code < 0 then ioError (errnoError caller (Just path) code) else return code

change :: String -> Change -> FilePath -> FilePath -> IO ()
change caller action path other =
  join (fsChange (conTag action) <$> packString path <*> packString other) >>= void . orFail caller path

ask :: Question -> FilePath -> IO Int
ask question path = packString path >>= fsStat (conTag question)

fetch :: String -> (Bytes -> IO (Int, Bytes)) -> FilePath -> IO Bytes
fetch caller request path = packString path >>= request >>= \(code, found) -> found <$ orFail caller path code

names :: String -> Names -> FilePath -> IO Bytes
names caller = fetch caller . fsNames . conTag

-- | Yields the mask that it replaces.
swapCreationMask :: Int -> IO Int
swapCreationMask mask = packString "/" >>= \root -> fsAlter (conTag SetCreationMask) root root mask 0 >>= orFail "setFileCreationMask" "/"

alter :: String -> Alteration -> FilePath -> FilePath -> (Int, Int) -> IO ()
alter caller action path other (a, b) = do
  request <- fsAlter (conTag action) <$> packString path <*> packString other
  request a b >>= void . orFail caller path

-- | Its exception names both paths.
makeLink :: String -> Alteration -> FilePath -> FilePath -> IO ()
makeLink caller kind target link = modifyIOError (\e -> e { ioe_filename = Nothing }) $
  alter (caller ++ " '" ++ target ++ "' to '" ++ link ++ "'") kind link target (0, 0)

-- | Nothing stands for now.
setTime :: String -> Alteration -> FilePath -> Maybe POSIXTime -> IO ()
setTime caller which path = alter caller which path "" . maybe (0, -1) toTimespec

newtype Status = Status Bytes

-- | The second does not follow a symbolic link.
status, linkStatus :: String -> FilePath -> IO Status
status caller = fmap Status . fetch caller (fsDescribe 0)
linkStatus caller = fmap Status . fetch caller (fsDescribe 1)

linkText :: String -> FilePath -> IO FilePath
linkText caller = fmap unpackName . fetch caller (fsDescribe 2)

wordAt :: Int -> Status -> Int
wordAt index (Status bytes) = foldr (\at rest -> indexByte bytes (8 * index + at) .|. rest `shiftL` 8) 0 [0 .. 7]

field :: Num n => Field -> Status -> n
field which = fromIntegral . wordAt (conTag which)

timeField :: Field -> Status -> POSIXTime
timeField which found = fromTimespec (wordAt (conTag which) found) (wordAt (conTag which + 1) found)
