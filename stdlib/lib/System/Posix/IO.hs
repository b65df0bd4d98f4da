-- | Files by their descriptors, which are this program's own numbers and not the system's.
module System.Posix.IO
  ( stdInput, stdOutput, stdError, OpenMode (..), OpenFileFlags (..), defaultFileFlags, openFd, createFile, closeFd
  , fdRead, fdWrite, fdReadBuf, fdWriteBuf, fdSeek, createPipe, dup, dupTo, handleToFd, fdToHandle
  ) where

import Data.Word (Word8)
import Foreign.C.String (peekCStringLen, withCStringLen)
import Foreign.Marshal.Alloc (allocaBytes)
import Foreign.Ptr (Ptr)
import GHC.IO.Handle (hDuplicate, hDuplicateTo)
import Lazyvm.IO.Descriptor
import Lazyvm.IO.Handle (isWritable)
import Lazyvm.IO.Types
import Lazyvm.System.Processes (newPipe)
import System.IO
import System.Posix.Types

stdInput, stdOutput, stdError :: Fd
stdInput = 0
stdOutput = 1
stdError = 2

data OpenMode = ReadOnly | WriteOnly | ReadWrite deriving (Eq, Ord, Read, Show)

-- | No descriptor makes the process wait or passes to a child, so @noctty@, @nonBlock@ and @cloexec@ change nothing.
data OpenFileFlags = OpenFileFlags { append, exclusive, noctty, nonBlock, trunc :: Bool, creat :: Maybe FileMode, cloexec :: Bool }
  deriving (Eq, Ord, Read, Show)

defaultFileFlags :: OpenFileFlags
defaultFileFlags = OpenFileFlags False False False False False Nothing False

openFd :: FilePath -> OpenMode -> OpenFileFlags -> IO Fd
openFd path mode flags = openDescriptor "openFdAt" path Opening
  { reading = mode /= WriteOnly, writing = mode /= ReadOnly, appending = append flags, truncating = trunc flags
  , mustBeNew = exclusive flags, creating = fromIntegral <$> creat flags }

createFile :: FilePath -> FileMode -> IO Fd
createFile path mode = openFd path WriteOnly defaultFileFlags { trunc = True, creat = Just mode }

closeFd :: Fd -> IO ()
closeFd = closeDescriptor "closeFd"

fdReadBuf, fdWriteBuf :: Fd -> Ptr Word8 -> ByteCount -> IO ByteCount
fdReadBuf fd p count = fromIntegral <$> readSome "fdReadBuf" fd p (fromIntegral count)
fdWriteBuf fd p count = fromIntegral <$> writeAll "fdWriteBuf" fd p (fromIntegral count)

fdRead :: Fd -> ByteCount -> IO (String, ByteCount)
fdRead _ 0 = return ("", 0)
fdRead fd most = allocaBytes (fromIntegral most) $ \p -> readSome "fdRead" fd p (fromIntegral most) >>= \count ->
  if count == 0 then ioError (IOError Nothing EOF "fdRead" "EOF" Nothing Nothing)
  else (\text -> (text, fromIntegral count)) <$> peekCStringLen (p, count)

fdWrite :: Fd -> String -> IO ByteCount
fdWrite fd text = withCStringLen text (\(p, count) -> fromIntegral <$> writeAll "fdWrite" fd p count)

fdSeek :: Fd -> SeekMode -> FileOffset -> IO FileOffset
fdSeek fd mode offset = handleAt "fdSeek" fd >>= \h -> hSeek h mode (toInteger offset) >> fromInteger <$> hTell h

createPipe :: IO (Fd, Fd)
createPipe = newPipe "createPipe" >>= \(reader, writer) -> (,) <$> binary reader <*> binary writer
  where binary h = hSetBinaryMode h True >> descriptorOf h

dup :: Fd -> IO Fd
dup fd = handleAt "dup" fd >>= hDuplicate >>= descriptorOf

dupTo :: Fd -> Fd -> IO Fd
dupTo fd target = handleAt "dupTo" fd >>= \h -> handleAt "dupTo" target >>= \other -> target <$ hDuplicateTo h other

-- | The handle stays open, and shares its buffer with the descriptor.
handleToFd :: Handle -> IO Fd
handleToFd h = (if isWritable h then hFlush h else return ()) >> descriptorOf h

fdToHandle :: Fd -> IO Handle
fdToHandle = handleAt "fdToHandle"
